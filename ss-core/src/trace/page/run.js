"use strict";

/**
 * @typedef {{node: number, rule: ?number, variables: number[], hue: ?number, lines: number[][]}} Update
 * @typedef {{step: number, round: number, legitimate: boolean, event?: string,
 *   links?: [number, number, string][], updates: Update[]}} Frame
 * @typedef {{name: string, rgb: number[], width: number, arrow: boolean}} Stroke
 * @typedef {{title: string, nodes: {id: string, name: string, x: number, y: number}[], rules: string[],
 *   variables: [string, string][], strokes: Stroke[], frames: Frame[]}} Trace
 */

/** A trace, indexed so that any frame is as quick to show as the next. */
class Run {
  /** @param {Trace} trace */
  constructor(trace) {
    this.trace = trace;
    this.last = trace.frames.length - 1;
    /** @type {{frame: number, update: Update}[][]} */
    this.histories = trace.nodes.map(() => []);
    /** @type {number[]} For each frame, the last one that gave the whole network. */
    this.wholeFrames = [];
    trace.frames.forEach(({ links, updates }, frame) => {
      this.wholeFrames.push(links ? frame : this.wholeFrames[frame - 1]);
      for (const update of updates) this.histories[update.node].push({ frame, update });
    });
  }

  /**
   * The node's state in a frame, or null if it is not in the network then.
   * @param {number} node
   * @param {number} frame
   * @returns {?Update}
   */
  stateAt(node, frame) {
    const history = this.histories[node];
    let [low, high] = [0, history.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (history[middle].frame <= frame) low = middle + 1;
      else high = middle;
    }
    const entry = history[low - 1];
    return entry && entry.frame >= this.wholeFrames[frame] ? entry.update : null;
  }

  /** @param {number} frame */
  linksAt(frame) {
    return this.trace.frames[this.wholeFrames[frame]].links ?? [];
  }

  /** @returns {{frame: number, event?: string}[]} The events, and the moments of legitimacy. */
  marks() {
    return this.trace.frames.flatMap(({ event, legitimate }, frame, frames) =>
      event !== undefined || (legitimate && !frames[frame - 1]?.legitimate) ? [{ frame, event }] : [],
    );
  }

  /** @param {number} rule */
  ruleColour(rule) {
    const colours = ["#b42318", "#1d4ed8", "#15803d", "#a21caf", "#b45309", "#0e7490", "#4338ca", "#4d7c0f"];
    return colours[rule % colours.length];
  }
}
