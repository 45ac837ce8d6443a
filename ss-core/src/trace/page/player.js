
// The controls and the side panel. Text from the trace is only ever set as `textContent`.

/** @param {string} id */
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/**
 * @param {string} tag
 * @param {object} properties
 * @param {(Node | string)[]} children
 */
function create(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const run = new Run(JSON.parse(byId("trace").textContent ?? ""));
const { trace } = run;
const map = new NetworkMap(/** @type {HTMLCanvasElement} */ (document.querySelector("canvas")), run, select);
const marks = run.marks();
/** The pending animation frame, or 0 while paused. */
let playing = 0;

/** @param {number} frame */
function show(frame) {
  map.frame = Math.min(Math.max(frame, 0), run.last);
  const { step, round, legitimate, event, updates } = trace.frames[map.frame];
  byId("scrub").value = String(map.frame);
  byId("clock").textContent = `step ${step} of ${trace.frames[run.last].step} · round ${round}`;
  Object.assign(byId("verdict"), { textContent: legitimate ? "Legitimate" : "Not legitimate", className: legitimate ? "legitimate" : "" });
  Object.assign(byId("event"), { textContent: event ?? "", hidden: event === undefined });
  const fired = trace.rules.flatMap((name, rule) => {
    const count = updates.filter((update) => update.rule === rule).length;
    return count ? [create("li", { textContent: `${name} × ${count}`, style: `color: ${run.ruleColour(rule)}` })] : [];
  });
  const idle = create("li", { className: "none", textContent: map.frame ? "A fault; no node has moved yet." : "The start." });
  byId("rules").replaceChildren(...(fired.length ? fired : [idle]));
  byId("inspector").replaceChildren(...(map.selected === null ? [] : describe(map.selected)));
  map.draw();
}

/** @param {number} node */
function describe(node) {
  const { id, name } = trace.nodes[node];
  const heading = create("p", {}, create("strong", { textContent: name }), ` · id ${id}`);
  const state = run.stateAt(node, map.frame);
  if (!state) return [heading, create("p", { textContent: "Not in the network now." })];
  const before = map.frame ? run.stateAt(node, map.frame - 1) : state;
  if (state !== before && state.rule !== null) heading.append(` · fired ${trace.rules[state.rule]}`);
  const rows = state.variables.map((variable) => {
    const [name, value] = trace.variables[variable];
    const className = before?.variables.includes(variable) ? "" : "changed";
    return create("tr", { className }, create("th", { textContent: name }), create("td", { textContent: value }));
  });
  const links = run.linksAt(map.frame).filter(([a, b]) => a === node || b === node);
  const neighbours = links.slice(0, 30).map(([a, b, weight]) => {
    const other = trace.nodes[a + b - node];
    return `${other.name}${other.name === other.id ? "" : ` (id ${other.id})`}${weight === "()" ? "" : `: ${weight}`}`;
  });
  const textContent = `Links: ${neighbours.join(", ") || "none"}${links.length > neighbours.length ? ", …" : ""}`;
  return [heading, create("table", {}, ...rows), create("p", { className: "hint", textContent })];
}

/** @param {?number} node */
function select(node) {
  map.selected = node;
  byId("node").value = String(node ?? "");
  show(map.frame);
}

/** @param {number} frame */
function pauseAt(frame) {
  cancelAnimationFrame(playing);
  playing = 0;
  byId("play").textContent = "Play";
  show(frame);
}

function togglePlay() {
  if (playing) return pauseAt(map.frame);
  let position = map.frame === run.last ? 0 : map.frame;
  let then = performance.now();
  /** @param {number} now */
  const tick = (now) => {
    position += (Math.max(now - then, 0) / 1000) * Number(byId("speed").value);
    then = now;
    if (position >= run.last) return pauseAt(run.last);
    if (Math.floor(position) !== map.frame) show(Math.floor(position));
    playing = requestAnimationFrame(tick);
  };
  byId("play").textContent = "Pause";
  playing = requestAnimationFrame(tick);
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const stride = event.shiftKey ? 10 : 1;
  /** @type {Record<string, () => void>} */
  const actions = {
    " ": togglePlay,
    ArrowLeft: () => pauseAt(map.frame - stride),
    ArrowRight: () => pauseAt(map.frame + stride),
    Home: () => pauseAt(0),
    End: () => pauseAt(run.last),
    "[": () => pauseAt(marks.filter(({ frame }) => frame < map.frame).at(-1)?.frame ?? 0),
    "]": () => pauseAt(marks.find(({ frame }) => frame > map.frame)?.frame ?? run.last),
    0: () => map.fit(),
  };
  const isForOthers = event.ctrlKey || event.metaKey || event.altKey || (event.target instanceof HTMLSelectElement && !event.key.startsWith("Arrow"));
  if (isForOthers || !Object.hasOwn(actions, event.key)) return;
  event.preventDefault();
  actions[event.key]();
}

document.title = byId("title").textContent = trace.title;
byId("scrub").max = String(run.last);
byId("speed").value = run.last < 40 ? "2" : run.last < 600 ? "10" : run.last < 6000 ? "60" : "600";
trace.nodes.forEach(({ name }, node) => byId("node").append(create("option", { value: node, textContent: name })));
for (const { name, rgb, width, arrow } of trace.strokes) {
  const sample = create("i", { style: `height: ${width}px; background: rgb(${rgb})` });
  byId("key").append(create("li", {}, sample, arrow ? `arrow to the ${name}` : name));
}
byId("key").append(create("li", {}, create("i", { className: "ring" }), "moved, in its rule's colour"));
for (const { frame, event } of marks) {
  const textContent = event === undefined ? "legitimate" : trace.frames[frame].links && frame ? "fault" : "cycle";
  const style = `left: ${(100 * frame) / Math.max(run.last, 1)}%`;
  byId("marks").append(create("button", { textContent, style, title: event ?? "", className: event === undefined ? "" : "event", onclick: () => pauseAt(frame) }));
}
byId("back").onclick = () => pauseAt(map.frame - 1);
byId("forward").onclick = () => pauseAt(map.frame + 1);
byId("play").onclick = togglePlay;
byId("scrub").oninput = () => pauseAt(Number(byId("scrub").value));
byId("node").onchange = () => select(byId("node").value === "" ? null : Number(byId("node").value));
document.addEventListener("keydown", onKey);
show(0);
