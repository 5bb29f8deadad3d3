import earcut from 'earcut';
import type { Position } from 'geojson';

/** Triangles or segments. Each vertex is a longitude, a latitude and the number of its colour. */
export interface Mesh {
  readonly vertices: Float32Array;
  readonly indices: Uint32Array;
}

function verticesOf(points: readonly Position[], color: number): Float32Array {
  const vertices = new Float32Array(points.length * 3).fill(color);
  points.forEach(([x, y], at) => {
    vertices[at * 3] = x;
    vertices[at * 3 + 1] = y;
  });
  return vertices;
}

export function trianglesOf(rings: readonly Position[][], color: number): Mesh {
  const points = rings.flat();
  // Cut as it is drawn, or a long thin triangle would turn over and spill into the sea.
  const flat = new Float64Array(points.length * 2);
  points.forEach(([x, y], at) => {
    flat[at * 2] = (x * Math.PI) / 180;
    flat[at * 2 + 1] = Math.asinh(Math.tan((y * Math.PI) / 180));
  });
  let start = 0;
  const holes = rings.slice(0, -1).map(({ length }) => (start += length));
  return { vertices: verticesOf(points, color), indices: Uint32Array.from(earcut(flat, holes)) };
}

export const segmentsOf = (line: readonly Position[], color: number): Mesh => ({
  vertices: verticesOf(line, color),
  indices: new Uint32Array(line.length * 2 - 2).map((_, at) => (at + 1) >> 1),
});

/** One mesh that draws these in order. */
export function joinMeshes(meshes: readonly Mesh[]): Mesh {
  const total = (key: keyof Mesh): number => meshes.reduce((sum, one) => sum + one[key].length, 0);
  const vertices = new Float32Array(total('vertices'));
  const indices = new Uint32Array(total('indices'));
  let [first, at] = [0, 0];
  for (const mesh of meshes) {
    vertices.set(mesh.vertices, first * 3);
    for (const index of mesh.indices) indices[at++] = first + index;
    first += mesh.vertices.length / 3;
  }
  return { vertices, indices };
}
