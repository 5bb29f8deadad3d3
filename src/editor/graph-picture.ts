import { expressionOf, getBaseName, isJsonObject, type Layout } from '../document';
import { labelOf, type GraphNode, type Model } from '../engine';
import { element, toBase64Png, type Snapshot } from '../output/view';
import { arrange, layoutInputOf } from './layout/arrange';
import { dagreLayout } from './layout/dagre';
import { boxAround } from './layout/geometry';
import { roundedPath, routeBack } from './layout/route';
import { DEFAULT_LAYOUT_OPTIONS, type Box } from './layout/types';
import { CODE_HEIGHT, HEADER_HEIGHT, isCodeRow, isWireOnly, ROW_HEIGHT, shapeOf } from './shape';

const MARGIN = 16;
const MAX_PIXELS = 2400;
/** Past this nothing could be read, and layout would take seconds. */
const MAX_NODES = 200;
const MAX_NAMED = 20;
/** Fixed, since the picture is seen on pages that know nothing of JupyterLab's theme. */
const COLORS = {
  page: '#fff',
  header: '#eceff1',
  line: '#90a4ae',
  text: '#212121',
  faint: '#616161',
};

type Pen = CanvasRenderingContext2D;

function write(pen: Pen, text: string, x: number, y: number, room: number): number {
  let shown = text.slice(0, 120).replace(/\s+/g, ' ');
  while (shown.length > 1 && pen.measureText(shown).width > room) shown = `${shown.slice(0, -2)}…`;
  if (room > 12) pen.fillText(shown, x, y);
  return pen.measureText(shown).width;
}

/** The height of the middle of each port that has a row, from the node's top. */
type Rows = Record<'inputs' | 'outputs', Map<string, number>>;

function rowsOf(model: Model, node: GraphNode, layout: Layout): Rows {
  const { inputs, outputs, height } = shapeOf(model, node, layout.nodes[node.path]);
  let top = HEADER_HEIGHT;
  const stack = (names: readonly string[], heightOf: (name: string) => number) =>
    new Map(
      (height > HEADER_HEIGHT ? names : []).map((name) => [
        name,
        (top += heightOf(name)) - heightOf(name) / 2,
      ]),
    );
  return {
    outputs: stack(outputs.length > 1 ? outputs : [], () => ROW_HEIGHT),
    inputs: stack(inputs, (name) => (isCodeRow(node, name) ? CODE_HEIGHT : ROW_HEIGHT)),
  };
}

/** There is room for a few words, so none goes to JSON's brackets and keys. */
function wordsFor(value: unknown): string {
  if (Array.isArray(value)) return value.slice(0, MAX_NAMED).map(wordsFor).join(', ');
  if (!isJsonObject(value)) return value instanceof Date ? value.toJSON() : String(value ?? '');
  const expression = expressionOf(value);
  return expression === undefined
    ? Object.values(value).map(wordsFor).join(' ')
    : `= ${expression}`;
}

function valueOf(model: Model, node: GraphNode, name: string): string {
  const field = node.inputs[name];
  if (model.edgesInto(node, name).length > 0) return '';
  if (node.tracksOf(name).length > 0) return '(animated)';
  return wordsFor(
    node.record.inputs[name] ?? (field && !isWireOnly(field) ? field.defaultValue : ''),
  );
}

function drawNode(pen: Pen, model: Model, node: GraphNode, box: Box, rows: Rows): void {
  const { x, y, width, height } = box;
  const { type, inputs } = node.record;
  const isComment = type === 'CommentOp';
  pen.beginPath();
  pen.roundRect(x, y, width, height, 4);
  pen.fillStyle = COLORS.page;
  if (!isComment) pen.fill();
  pen.fillStyle = COLORS.header;
  pen.fillRect(x, y, width, HEADER_HEIGHT);
  pen.stroke();
  const line = (left: string, right: string, middle: number, isTitle = false): void => {
    pen.font = `${isTitle ? 600 : 400} 12px sans-serif`;
    pen.fillStyle = isTitle ? COLORS.text : COLORS.faint;
    const taken = write(pen, left, x + 8, y + middle, width - 16) + 16;
    pen.font = '12px sans-serif';
    pen.fillStyle = isTitle ? COLORS.faint : COLORS.text;
    write(pen, right, x + taken, y + middle, width - taken - 8);
  };
  if (isComment) return line('', String(inputs.text ?? ''), HEADER_HEIGHT / 2);
  line(getBaseName(node.path), node.operatorClass?.displayName ?? type, HEADER_HEIGHT / 2, true);
  for (const [name, middle] of rows.inputs)
    line(labelOf(node, name), valueOf(model, node, name), middle);
  Object.assign(pen, { fillStyle: COLORS.faint, textAlign: 'right' });
  for (const [name, middle] of rows.outputs)
    write(pen, labelOf(node, name, 'out'), x + width - 8, y + middle, width - 16);
  pen.textAlign = 'left';
}

/** A container's nodes and wires as a plain drawing. It needs no canvas on the page. */
export async function drawGraph(model: Model, saved: Layout, container: string): Promise<Snapshot> {
  const ids = model.graph.childrenOf(container).map(({ id }) => id);
  const names = ids.slice(0, MAX_NAMED).map(getBaseName).join(', ');
  const text = `Graph of ${ids.length} nodes: ${names}${ids.length > MAX_NAMED ? ', …' : '.'}`;
  if (ids.length === 0 || ids.length > MAX_NODES) return { text };
  const unplaced = new Set(ids.filter((id) => !(id in saved.nodes)));
  const layout = await arrange(
    model,
    saved,
    container,
    dagreLayout,
    DEFAULT_LAYOUT_OPTIONS,
    unplaced,
  );
  const boxes = new Map(layoutInputOf(model, layout, container).nodes.map((box) => [box.id, box]));
  const whole = boxAround([...boxes.values()]);
  const [width, height] = [whole.width + 2 * MARGIN, whole.height + 2 * MARGIN];
  const scale = Math.min(1.5, MAX_PIXELS / Math.max(width, height));
  const canvas = Object.assign(element('canvas'), { width: width * scale, height: height * scale });
  const pen = canvas.getContext('2d') as Pen;
  pen.fillStyle = COLORS.page;
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.scale(scale, scale);
  pen.translate(MARGIN - whole.x, MARGIN - whole.y);
  Object.assign(pen, { strokeStyle: COLORS.line, lineWidth: 1.5, textBaseline: 'middle' });

  const nodes = ids.flatMap((id) => model.nodes.get(id) ?? []);
  const rows = new Map(nodes.map((node) => [node.path, rowsOf(model, node, layout)]));
  const solid = [...boxes.values()].filter(
    ({ id }) => model.graph.nodes.get(id)?.type !== 'CommentOp',
  );
  const ends: [number, number][] = [];
  for (const { from, to } of model.graph.edges) {
    const [source, target] = [boxes.get(from.path), boxes.get(to.path)];
    if (!source || !target) continue;
    const [x0, y0] = [
      source.x + source.width,
      source.y + (rows.get(from.path)?.outputs.get(from.name) ?? HEADER_HEIGHT / 2),
    ];
    const [x1, y1] = [
      target.x,
      target.y + (rows.get(to.path)?.inputs.get(to.name) ?? HEADER_HEIGHT / 2),
    ];
    const bend = Math.max(20, (x1 - x0) / 2);
    ends.push([x0, y0], [x1, y1]);
    const path =
      x1 < x0
        ? roundedPath(routeBack({ x: x0, y: y0 }, { x: x1, y: y1 }, solid))
        : `M${x0} ${y0}C${x0 + bend} ${y0} ${x1 - bend} ${y1} ${x1} ${y1}`;
    pen.stroke(new Path2D(path));
  }
  for (const node of nodes)
    drawNode(pen, model, node, boxes.get(node.path) as Box, rows.get(node.path) as Rows);
  // Dots tell a wire that ends at a node from one that passes behind it.
  pen.fillStyle = COLORS.faint;
  for (const [x, y] of ends) {
    pen.beginPath();
    pen.arc(x, y, 3, 0, 2 * Math.PI);
    pen.fill();
  }
  const shown = Math.min(1, 1000 / width);
  return {
    text,
    png: toBase64Png(canvas),
    width: Math.round(width * shown),
    height: Math.round(height * shown),
  };
}
