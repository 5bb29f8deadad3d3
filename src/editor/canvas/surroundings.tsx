// React Flow runs every subscriber's selector on every frame of a drag. What all nodes and ports
// need to know is therefore selected once, here.
import { useStore } from '@xyflow/react';
import { createContext, type CSSProperties, type ReactElement, type ReactNode } from 'react';
import type { Box } from '../layout/types';

/** Below this zoom nothing in a node's body can be read, so its name takes the body's place. */
const DETAIL_ZOOM = 0.45;
/** Below this, names grow as the zoom shrinks, so that they stay readable. */
const FULL_ZOOM = 0.85;
/** A change of size restyles every node, so names grow in steps. */
const STEP = 1.12;

export const IsDetailed = createContext(true);
/** The handle and the node of the wire being dragged, on two lines, or else empty. */
export const LooseEnd = createContext('');
/** Where the nodes are, as of the last edit. */
export const Boxes = createContext<readonly Box[]>([]);

const enlargementAt = (zoom: number): number =>
  STEP ** Math.max(0, Math.ceil(Math.log(FULL_ZOOM / zoom) / Math.log(STEP)));

export function Surroundings({
  boxes,
  children,
}: {
  boxes: readonly Box[];
  children: ReactNode;
}): ReactElement {
  const isDetailed = useStore(({ transform }) => transform[2] >= DETAIL_ZOOM);
  const enlargement = useStore(({ transform }) => enlargementAt(transform[2]));
  const loose = useStore(({ connection: { fromHandle } }) =>
    fromHandle ? `${fromHandle.id}\n${fromHandle.nodeId}` : '',
  );
  return (
    <div className="gc-Scene" style={{ '--gc-enlarge': enlargement } as CSSProperties}>
      <IsDetailed.Provider value={isDetailed}>
        <Boxes.Provider value={boxes}>
          <LooseEnd.Provider value={loose}>{children}</LooseEnd.Provider>
        </Boxes.Provider>
      </IsDetailed.Provider>
    </div>
  );
}
