// Edits of tracks and of the timeline. Like the others, each gives a new graph or throws.
import { replaceRecord, requireNode } from './edits';
import type { Graph } from './graph';
import { jsonEqual, printJson, updateMember } from './json';
import {
  byTime,
  DEFAULT_TIMELINE,
  trackKey,
  type Keyframe,
  type Timeline,
  type Track,
  type TrackTarget,
} from './timeline';

/** All that animates a graph. */
export interface Animation {
  readonly timeline: Timeline;
  readonly tracks: readonly Track[];
}

/** Saves a track's keyframes. With none, the track goes. */
export function setKeyframes(
  graph: Graph,
  target: TrackTarget,
  keyframes: readonly Keyframe[],
): Graph {
  if (keyframes.length > 0) requireNode(graph, target.path);
  const key = trackKey(target);
  return replaceRecord(
    graph,
    ({ track }) => track !== undefined && trackKey(track) === key,
    (text = JSON.stringify({ track: key })) =>
      keyframes.length === 0
        ? undefined
        : updateMember(text, 'keyframes', () => printJson(byTime(keyframes))),
  );
}

/** Removes every track of an input. */
export function removeTracks(graph: Graph, path: string, input: string): Graph {
  return graph
    .tracksOf(path)
    .filter((track) => track.input === input)
    .reduce((edited, track) => setKeyframes(edited, track, []), graph);
}

/** Changes the timeline's settings. Those at their default are left out, and then so is the line. */
export function setTimeline(graph: Graph, changes: Partial<Timeline>): Graph {
  const settings = (text = '{}'): string =>
    (Object.keys(DEFAULT_TIMELINE) as (keyof Timeline)[]).reduce((edited, key) => {
      const value = changes[key];
      if (value === undefined) return edited;
      const isDefault = jsonEqual(value, DEFAULT_TIMELINE[key]);
      return updateMember(edited, key, () => (isDefault ? undefined : printJson(value)));
    }, text);
  return replaceRecord(
    graph,
    ({ timeline }) => timeline !== undefined,
    (text = '{}') => {
      const edited = updateMember(text, 'timeline', settings);
      return edited === '{"timeline":{}}' ? undefined : edited;
    },
  );
}

export function animationOf(graph: Graph): Animation {
  return { timeline: graph.timeline, tracks: [...graph.tracks.values()] };
}
