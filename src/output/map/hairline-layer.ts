import { Layer, project32, type Color, type LayerProps } from '@deck.gl/core';
import { Geometry, Model } from '@luma.gl/engine';
import type { Position } from 'geojson';
import { remembered } from './layers/draft';

const VERTEX_SHADER = `#version 300 es
in vec2 positions;
void main() {
  gl_Position = project_position_to_clipspace(vec3(positions, 0.0), vec3(0.0), vec3(0.0));
}`;

const fragmentShader = ([red, green, blue]: Color): string => `#version 300 es
precision highp float;
out vec4 color;
void main() {
  color = vec4(vec3(${red}, ${green}, ${blue}) / 255.0, 1.0);
}`;

const segmentEnds = remembered((lines: Position[][]) =>
  Float32Array.from(
    lines.flatMap((line) =>
      line.slice(1).flatMap(([x, y], at) => [line[at][0], line[at][1], x, y]),
    ),
  ),
);

interface HairlineProps {
  lines: Position[][];
  color: Color;
}

/**
 * Lines one pixel wide, which never change: give other lines or another colour another id. A
 * PathLayer draws each segment as an instance, which is slow where WebGL runs in software.
 */
export class HairlineLayer extends Layer<HairlineProps & LayerProps> {
  static layerName = 'HairlineLayer';

  initializeState(): void {
    const { id, lines, color } = this.props;
    const positions = { size: 2, value: segmentEnds(lines) };
    const model = new Model(this.context.device, {
      ...this.getShaders({ vs: VERTEX_SHADER, fs: fragmentShader(color), modules: [project32] }),
      id,
      geometry: new Geometry({ topology: 'line-list', attributes: { positions } }),
    });
    this.setState({ model });
  }

  protected _getAttributeManager(): null {
    return null;
  }
}
