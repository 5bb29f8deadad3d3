declare const setImmediate: ((callback: () => void) => unknown) | undefined;

/** Calls back once the page has had a turn. Timers would be slowed to one a second in a hidden tab. */
export function nextMacrotask(callback: () => void): void {
  if (typeof setImmediate === 'function') {
    setImmediate(callback);
    return;
  }
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    callback();
  };
  port2.postMessage(null);
}
