import { BehaviorSubject, type Observer, type Subscription } from 'rxjs';
import { afterBatch } from './batch';

/** Its value changes at once, and subscribers hear when the batch ends. With none, a change is free. */
export class BatchedSubject<T> extends BehaviorSubject<T> {
  private current: T;
  private announce?: () => void;

  constructor(value: T) {
    super(value);
    this.current = value;
  }

  override getValue(): T {
    return this.current;
  }

  override next(value: T): void {
    this.current = value;
    if (this.observed) afterBatch((this.announce ??= () => super.next(this.current)));
  }

  override subscribe(
    observer?: Partial<Observer<T>> | ((value: T) => void) | null,
    error?: ((error: unknown) => void) | null,
    complete?: (() => void) | null,
  ): Subscription {
    if (!this.observed) super.next(this.current);
    return super.subscribe(observer as (value: T) => void, error, complete);
  }
}
