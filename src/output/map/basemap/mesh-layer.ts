import { Layer, project32, type Color, type LayerProps } from '@deck.gl/core';
import { Geometry, Model } from '@luma.gl/engine';
import type { Mesh } from './mesh';

const vertexShader = (palette: readonly Color[]): string => `#version 300 es
in vec3 positions;
out vec3 shade;
const vec3 palette[${palette.length}] = vec3[](${palette.map((rgb) => `vec3(${rgb.slice(0, 3)})`)});
void main() {
  shade = palette[int(positions.z)] / 255.0;
  gl_Position = project_position_to_clipspace(vec3(positions.xy, 0.0), vec3(0.0), vec3(0.0));
}`;

const FRAGMENT_SHADER = `#version 300 es
precision highp float;
in vec3 shade;
out vec4 color;
void main() {
  color = vec4(shade, 1.0);
}`;

interface MeshProps {
  mesh: Mesh;
  topology: 'triangle-list' | 'line-list';
  palette: readonly Color[];
}

/**
 * Flat triangles or hairlines, which never change: give another mesh or palette another id.
 * deck.gl's own layers cut all their polygons in one long task, and draw each segment as an
 * instance, which is slow where WebGL runs in software.
 */
export class MeshLayer extends Layer<MeshProps & LayerProps> {
  static layerName = 'BasemapMeshLayer';

  initializeState(): void {
    const { id, mesh, topology, palette } = this.props;
    const attributes = { positions: { size: 3, value: mesh.vertices } };
    const model = new Model(this.context.device, {
      ...this.getShaders({ vs: vertexShader(palette), fs: FRAGMENT_SHADER, modules: [project32] }),
      id,
      geometry: new Geometry({ topology, attributes, indices: mesh.indices }),
    });
    this.setState({ model });
  }

  protected _getAttributeManager(): null {
    return null;
  }
}
