import {
  applyNodeChanges,
  Background,
  MiniMap,
  ReactFlow,
  SelectionMode,
  type Connection,
  type EdgeChange,
  type FinalConnectionState,
  type NodeChange,
} from '@xyflow/react';
import {
  useEffect,
  useMemo,
  useRef,
  useState,
  type MouseEvent as ReactMouseEvent,
  type ReactElement,
} from 'react';
import { merge } from 'rxjs';
import { edgeKey, removeEdges, type Edge } from '../../document';
import { connectionProblem } from '../../engine';
import { offerActions } from '../actions';
import { makeEdge, offerPorts } from '../building';
import type { Box, Point } from '../layout/types';
import { offerOperators } from '../search/offer';
import { useEditor, useValue } from '../ui/hooks';
import { EDGE_TYPES } from './backward-edge';
import { drop, passengersOf, snap, type Guides } from './dragging';
import { GuideLines } from './guide-lines';
import { highlightPath } from './highlight';
import { NODE_TYPES } from './node';
import { edgeOf, portOf } from './port';
import { boxOf, edgesOf, nodesOf, type CanvasEdge, type CanvasNode } from './scene';
import { Surroundings } from './surroundings';
import { MAX_ZOOM, MIN_ZOOM, useCamera } from './use-camera';

/** Above this many, nodes out of view are left out of the page. */
const MANY_NODES = 100;
const MULTI_SELECT_KEYS = ['Shift', 'Control', 'Meta'];

function pointOf(event: MouseEvent | TouchEvent | ReactMouseEvent): Point {
  const { clientX, clientY } = 'changedTouches' in event ? event.changedTouches[0] : event;
  return { x: clientX, y: clientY };
}

const toEdge = ({ source, sourceHandle, target, targetHandle }: Connection | CanvasEdge): Edge =>
  edgeOf(portOf(source, sourceHandle), portOf(target, targetHandle));

/** Only displays the graph. Each gesture ends in an edit, which comes back here as a new graph. */
export function Canvas(): ReactElement {
  const editor = useEditor();
  const element = useRef<HTMLDivElement>(null);
  const [scene, setScene] = useState<{
    nodes: CanvasNode[];
    edges: CanvasEdge[];
    guides?: Guides;
    arrangement: string;
  }>({ nodes: [], edges: [], arrangement: '[]' });
  const latest = useRef(scene);
  const [hasFocus, setHasFocus] = useState(false);
  const container = useValue(editor.container);
  const showsMinimap = useValue(editor.showsMinimap);
  const cameraHandlers = useCamera(editor, element, container, scene.nodes.length > 0);

  // Made once: React Flow renders every node again when one of its handlers changes.
  const { refresh, ...handlers } = useMemo(() => {
    const show = (next: typeof latest.current): void => setScene((latest.current = next));
    const redraw = (): void => {
      const nodes = nodesOf(editor, latest.current.nodes);
      const arrangement = JSON.stringify(
        nodes.filter(({ type }) => type === 'operator').map(boxOf),
      );
      show({ nodes, edges: edgesOf(editor, nodes, latest.current.edges), arrangement });
    };
    let passengers = passengersOf([], []);
    let reconnecting: Edge | undefined;
    const toggled = (
      current: ReadonlySet<string>,
      changes: (NodeChange | EdgeChange)[],
    ): Set<string> | undefined => {
      const selects = changes.filter((change) => change.type === 'select');
      const next = new Set(current);
      for (const { id, selected } of selects) next[selected ? 'add' : 'delete'](id);
      return selects.length > 0 ? next : undefined;
    };
    const endDrag = (
      event: MouseEvent | TouchEvent | ReactMouseEvent,
      dragged: CanvasNode[],
    ): void => {
      const moved = latest.current.nodes.filter(
        ({ id }) => passengers.has(id) || dragged.some((node) => node.id === id),
      );
      latest.current = {
        ...latest.current,
        nodes: latest.current.nodes.map((node) =>
          node.dragging ? { ...node, dragging: false } : node,
        ),
      };
      editor.attempt(() =>
        drop(editor, element.current as HTMLElement, pointOf(event), moved, latest.current.edges),
      );
      element.current?.removeAttribute('data-dragging');
      redraw();
    };
    const showMenu = (event: ReactMouseEvent): void => {
      event.preventDefault();
      offerActions(editor, pointOf(event));
    };
    return {
      refresh: redraw,
      onNodesChange(changes: NodeChange<CanvasNode>[]): void {
        const { nodes } = latest.current;
        const moves = changes.filter((change) => change.type === 'position');
        const snapped =
          moves.length === 1 && moves[0].position && element.current?.hasAttribute('data-dragging')
            ? snap(moves[0].id, moves[0].position, nodes)
            : undefined;
        if (snapped) moves[0].position = snapped.position;
        const carried = [...passengers].flatMap(
          ([id, { frame, offset }]): NodeChange<CanvasNode>[] => {
            const { position } = moves.find((move) => move.id === frame) ?? {};
            return position
              ? [
                  {
                    id,
                    type: 'position',
                    dragging: true,
                    position: { x: position.x + offset.x, y: position.y + offset.y },
                  },
                ]
              : [];
          },
        );
        const visual = [
          ...changes.filter(({ type }) => type === 'position' || type === 'dimensions'),
          ...carried,
        ];
        if (visual.length > 0)
          show({
            ...latest.current,
            nodes: applyNodeChanges(visual, nodes),
            guides: snapped?.guides,
          });
        const selection = toggled(editor.selection.value, changes);
        if (selection) editor.select(selection);
      },
      onEdgesChange(changes: EdgeChange<CanvasEdge>[]): void {
        const selection = toggled(editor.selectedEdges.value, changes);
        if (selection) editor.selectedEdges.next(selection);
      },
      onNodeDragStart(_event: unknown, _node: CanvasNode, dragged: CanvasNode[]): void {
        passengers = passengersOf(dragged, latest.current.nodes);
        element.current?.setAttribute('data-dragging', '');
      },
      onNodeDragStop: (
        event: MouseEvent | TouchEvent | ReactMouseEvent,
        _node: CanvasNode,
        dragged: CanvasNode[],
      ) => endDrag(event, dragged),
      isValidConnection: (connection: Connection | CanvasEdge) =>
        !connectionProblem(editor.runtime.model, toEdge(connection)),
      onReconnectStart: (_event: unknown, { data }: CanvasEdge) => void (reconnecting = data?.edge),
      onReconnect: () => undefined,
      onConnectEnd(
        event: MouseEvent | TouchEvent,
        { fromHandle, toHandle }: FinalConnectionState,
      ): void {
        const [old, page] = [reconnecting, pointOf(event)];
        reconnecting = undefined;
        if (!fromHandle) return;
        const loose = portOf(fromHandle.nodeId, fromHandle.id);
        const beneath = document.elementFromPoint(page.x, page.y);
        const path = beneath?.closest<HTMLElement>('.gc-Node:not(.gc-Comment)')?.dataset.path;
        editor.attempt(() => {
          const edge =
            toHandle &&
            toHandle.type !== fromHandle.type &&
            !toHandle.id?.startsWith('ghost') &&
            edgeOf(loose, portOf(toHandle.nodeId, toHandle.id));
          if (edge)
            return old && edgeKey(old) === edgeKey(edge) ? undefined : makeEdge(editor, edge, old);
          if (old) return editor.apply({ graph: removeEdges(editor.runtime.graph, [old]) });
          if (path)
            return path === loose.path
              ? undefined
              : offerPorts(editor, loose, [path], { page, eager: true });
          return element.current?.contains(beneath) && offerOperators(editor, { page, loose });
        });
      },
      onNodeDoubleClick({ target }: ReactMouseEvent, { id, type, data }: CanvasNode): void {
        if (
          type === 'comment' ||
          (target as Element).closest('input, select, button, .gc-Number, .gc-Preview')
        )
          return;
        if (data.record.type === 'ContainerOp') editor.open(id);
        else if ((target as Element).closest('b') && !editor.readOnly) editor.renaming.next(id);
        else editor.inspect(id);
      },
      onNodeContextMenu(event: ReactMouseEvent, { id }: CanvasNode): void {
        if (!editor.selection.value.has(id)) editor.select([id]);
        showMenu(event);
      },
      onEdgeContextMenu(event: ReactMouseEvent, { id }: CanvasEdge): void {
        editor.select([]);
        editor.selectedEdges.next(new Set([id]));
        showMenu(event);
      },
      onSelectionContextMenu: showMenu,
      onPaneContextMenu(event: ReactMouseEvent | MouseEvent): void {
        event.preventDefault();
        if (!editor.readOnly) offerOperators(editor, { page: pointOf(event) });
      },
      onNodeMouseEnter: ({ buttons }: ReactMouseEvent, { id }: CanvasNode) =>
        buttons === 0 &&
        highlightPath(editor, element.current as HTMLElement, latest.current.edges, id),
      onNodeMouseLeave: ({ buttons }: ReactMouseEvent) =>
        buttons === 0 && highlightPath(editor, element.current as HTMLElement, [], undefined),
    };
  }, [editor]);

  useEffect(() => {
    const subscription = merge(editor.changed, editor.selection, editor.selectedEdges).subscribe(
      refresh,
    );
    return () => subscription.unsubscribe();
  }, [editor, refresh]);

  const { nodes, edges, guides, arrangement } = scene;
  // Through text, so that they stay the same object until a node has moved.
  const boxes = useMemo(() => JSON.parse(arrangement) as Box[], [arrangement]);
  const editable = !editor.readOnly;
  return (
    <div
      ref={element}
      className="gc-Canvas"
      role="group"
      tabIndex={0}
      aria-label={editor.t(
        'Graph canvas. Tab adds a node, the arrow keys select one, Enter inspects it, and Escape leaves.',
      )}
      onFocus={() => setHasFocus(true)}
      onBlur={({ relatedTarget }) => setHasFocus(element.current?.contains(relatedTarget) ?? false)}
      onPointerDownCapture={({ target }) =>
        !(target as Element).closest('input, select, textarea, .gc-Preview') &&
        editor.camera?.focus()
      }
      onDoubleClick={(event) =>
        editable &&
        (event.target as Element).classList.contains('react-flow__pane') &&
        offerOperators(editor, { page: pointOf(event) })
      }
    >
      <Surroundings boxes={boxes}>
        <ReactFlow<CanvasNode, CanvasEdge>
          {...handlers}
          {...cameraHandlers}
          nodes={nodes}
          edges={edges}
          nodeTypes={NODE_TYPES}
          edgeTypes={EDGE_TYPES}
          minZoom={MIN_ZOOM}
          maxZoom={MAX_ZOOM}
          nodesDraggable={editable}
          nodesConnectable={editable}
          // Keys are the application's commands, which act only on what has the focus.
          disableKeyboardA11y
          nodesFocusable={false}
          edgesFocusable={false}
          deleteKeyCode={null}
          panActivationKeyCode={null}
          zoomActivationKeyCode={null}
          selectionMode={SelectionMode.Partial}
          multiSelectionKeyCode={MULTI_SELECT_KEYS}
          // Until the canvas is clicked, the wheel scrolls the notebook. Ctrl and the wheel always zoom.
          zoomOnScroll={hasFocus}
          preventScrolling={hasFocus}
          zoomOnDoubleClick={false}
          connectOnClick={false}
          elevateNodesOnSelect={false}
          onlyRenderVisibleElements={nodes.length > MANY_NODES}
          attributionPosition="bottom-left"
        >
          <Background gap={20} />
          {showsMinimap && (
            <MiniMap
              pannable
              zoomable
              ariaLabel={editor.t('Minimap')}
              style={{ width: 150, height: 90 }}
            />
          )}
          {guides && <GuideLines {...guides} />}
        </ReactFlow>
      </Surroundings>
    </div>
  );
}
