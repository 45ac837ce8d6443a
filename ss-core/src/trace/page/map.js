
/** Draws the network on a canvas, and lets it be zoomed, panned and clicked. */
class NetworkMap {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Run} run
   * @param {(node: ?number) => void} onPick
   */
  constructor(canvas, run, onPick) {
    this.canvas = canvas;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.run = run;
    this.frame = 0;
    /** @type {?number} */
    this.selected = null;
    this.camera = { scale: 1, x: 0, y: 0 };
    this.fitted = 1;
    new ResizeObserver(() => this.fit()).observe(canvas);

    let dragged = 0;
    canvas.addEventListener("pointerdown", () => (dragged = 0));
    canvas.addEventListener("pointermove", ({ buttons, movementX, movementY }) => {
      if (!buttons) return;
      dragged += Math.hypot(movementX, movementY);
      this.camera.x += movementX;
      this.camera.y += movementY;
      this.draw();
    });
    canvas.addEventListener("click", ({ offsetX, offsetY }) => dragged < 5 && onPick(this.nodeNear(offsetX, offsetY)));
    canvas.addEventListener("wheel", (event) => this.zoom(event), { passive: false });
  }

  fit() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    this.canvas.width = width * devicePixelRatio;
    this.canvas.height = height * devicePixelRatio;
    const right = this.run.trace.nodes.reduce((most, { x }) => Math.max(most, x), 1e-3);
    const bottom = this.run.trace.nodes.reduce((most, { y }) => Math.max(most, y), 1e-3);
    const margin = this.run.trace.nodes.length < 8 ? 0.5 * Math.min(width, height) : 110;
    const scale = Math.max(1, Math.min((width - margin) / right, (height - margin) / bottom));
    this.camera = { scale, x: (width - right * scale) / 2, y: (height - bottom * scale) / 2 };
    this.fitted = scale;
    this.draw();
  }

  /** @param {WheelEvent} event */
  zoom(event) {
    event.preventDefault();
    const { scale, x, y } = this.camera;
    const factor = Math.min(Math.max(Math.exp(-event.deltaY / 400), this.fitted / 2 / scale), (this.fitted * 200) / scale);
    const { offsetX, offsetY } = event;
    this.camera = { scale: scale * factor, x: offsetX + (x - offsetX) * factor, y: offsetY + (y - offsetY) * factor };
    this.draw();
  }

  /**
   * @param {number} node
   * @returns {[number, number]} Its place on the canvas, in CSS pixels.
   */
  locate(node) {
    const { x, y } = this.run.trace.nodes[node];
    return [this.camera.x + x * this.camera.scale, this.camera.y + y * this.camera.scale];
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  nodeNear(x, y) {
    /** @type {?number} */
    let nearest = null;
    let least = 20;
    for (const { node } of this.states()) {
      const [nodeX, nodeY] = this.locate(node);
      const distance = Math.hypot(nodeX - x, nodeY - y);
      if (distance < least) [nearest, least] = [node, distance];
    }
    return nearest;
  }

  states() {
    return this.run.trace.nodes.flatMap((_, node) => this.run.stateAt(node, this.frame) ?? []);
  }

  draw() {
    const { pen, run } = this;
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, this.canvas.clientWidth, this.canvas.clientHeight);
    const states = this.states();
    // How much room a node has, where 1 is enough for its name.
    const room = (8 * this.camera.scale) / this.fitted / Math.sqrt(states.length);
    const size = Math.min(Math.max(room, 0.3), states.length < 8 ? 1.7 : 1.1);
    const radius = 7 * size;

    const links = run.linksAt(this.frame);
    this.drawLines(links, { name: "link", rgb: [208, 214, 222], width: 1, arrow: false }, 1, radius);
    const lines = states.flatMap((state) => state.lines);
    for (const [at, stroke] of [...run.trace.strokes.entries()].sort((a, b) => b[1].width - a[1].width)) {
      this.drawLines(lines.filter((line) => line[2] === at), stroke, Math.max(size, 0.5), radius);
    }
    for (const { node, hue } of states) {
      this.circle(node, radius);
      pen.fillStyle = hue === null ? "#9aa4b2" : `hsl(${hue} 65% 52%)`;
      pen.fill();
    }
    const { updates } = run.trace.frames[this.frame];
    for (const { node, rule } of updates) {
      if (rule !== null) this.ring(node, radius + 1 + 2 * size, run.ruleColour(rule));
    }
    if (this.selected !== null) this.ring(this.selected, radius + 8, "#1c2430");

    for (const [a, b, weight] of room > 2.5 ? links : []) {
      const [[x1, y1], [x2, y2]] = [this.locate(a), this.locate(b)];
      if (weight !== "()") this.write(`w = ${weight}`, [(x1 + x2) / 2, (y1 + y2) / 2], 4, "#556070");
    }
    for (const { node } of states.filter(({ node }) => room > 0.9 || node === this.selected)) {
      this.write(run.trace.nodes[node].name, this.locate(node), -radius - 11, "#1c2430");
    }
    for (const { node, rule } of room > 0.9 || updates.length <= 12 ? updates : []) {
      if (rule !== null) this.write(run.trace.rules[rule], this.locate(node), radius + 21, run.ruleColour(rule));
    }
  }

  /**
   * @param {[number, number, string][] | number[][]} lines
   * @param {Stroke} stroke
   * @param {number} size
   * @param {number} gap How far short of a node an arrowhead stops.
   */
  drawLines(lines, { rgb, width, arrow }, size, gap) {
    const { pen } = this;
    pen.strokeStyle = pen.fillStyle = `rgb(${rgb})`;
    pen.lineWidth = width * size;
    // Line by line: one path of thousands of crossing lines is far slower to fill.
    for (const [from, to] of lines) {
      const [[x1, y1], [x2, y2]] = [this.locate(from), this.locate(to)];
      pen.beginPath();
      pen.moveTo(x1, y1);
      pen.lineTo(x2, y2);
      pen.stroke();
      const length = Math.hypot(x2 - x1, y2 - y1);
      if (!arrow || length < 2 * gap) continue;
      const [dx, dy, head] = [(x2 - x1) / length, (y2 - y1) / length, 10 * size];
      const [x, y] = [x2 - dx * gap, y2 - dy * gap];
      pen.beginPath();
      pen.moveTo(x, y);
      for (const side of [-0.4, 0.4]) pen.lineTo(x - head * (dx + side * dy), y - head * (dy - side * dx));
      pen.fill();
    }
  }

  /**
   * @param {number} node
   * @param {number} radius
   */
  circle(node, radius) {
    this.pen.beginPath();
    this.pen.arc(...this.locate(node), radius, 0, 2 * Math.PI);
  }

  /**
   * @param {number} node
   * @param {number} radius
   * @param {string} colour
   */
  ring(node, radius, colour) {
    this.circle(node, radius);
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: Math.min(2, radius / 3) });
    this.pen.stroke();
  }

  /**
   * @param {string} text
   * @param {[number, number]} point
   * @param {number} drop How far below the point the text stands.
   * @param {string} colour
   */
  write(text, [x, y], drop, colour) {
    if (x < 0 || y < 0 || x > this.canvas.clientWidth || y > this.canvas.clientHeight) return;
    const style = { font: "12px system-ui, sans-serif", textAlign: "center", lineJoin: "round" };
    Object.assign(this.pen, style, { fillStyle: colour, strokeStyle: "#fff", lineWidth: 3 });
    this.pen.strokeText(text, x, y + drop);
    this.pen.fillText(text, x, y + drop);
  }
}
