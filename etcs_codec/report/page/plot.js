// Drawing the part of a view (see journey.py) that lies between `from` and `to`.
// Whatever falls on the same pixel is drawn once.

const [LEFT, RIGHT, TOP, STRIP] = [64, 14, 22, 22];
const [LETTER, BOLD_LETTER] = [6.2, 7.4]; // the width of one, roughly
const COLOURS = {
  "Full Supervision": "#c5e6cf",
  "On Sight": "#fbe3a1",
  "Staff Responsible": "#fbd0a5",
  "Stand By": "#dfe4ea",
  Trip: "#f5b1b1",
  "Post Trip": "#f8d3d3",
  "National System": "#e2d6f3",
  "Emergency brake": "#f5b1b1",
  "Service brake": "#fbd0a5",
  "Level 0": "#dfe4ea",
  "Level NTC": "#e2d6f3",
  "Level 1": "#c9ebee",
  "Level 2": "#cde0f8",
};

function colourOf(label) {
  if (Object.hasOwn(COLOURS, label)) return COLOURS[label];
  return `hsl(${[...label].reduce((hue, letter) => (hue * 31 + letter.charCodeAt(0)) % 360, 0)} 55% 85%)`;
}

function roundStep(least, steps) {
  const power = 10 ** Math.floor(Math.log10(least));
  return (
    steps?.find((step) => step >= least) ?? [1, 2, 5, 10].find((n) => n * power >= least) * power
  );
}

function multiples(step, from, to) {
  const first = Math.ceil(from / step);
  return Array.from(
    { length: Math.max(0, Math.floor(to / step) - first + 1) },
    (_, n) => (first + n) * step,
  );
}

class Plot {
  constructor(view, clock, from, to, width) {
    Object.assign(this, { view, clock, from, to, width, right: width - RIGHT });
    this.floor = TOP + (width < 600 ? 150 : 190);
    this.bottom = this.floor + 6;
    this.frame = svg("g", {});
    this.marks = svg("g", { "clip-path": "url(#inside)" });
    this.drawSpeeds();
    this.drawStrips();
    this.drawBorders();
    this.drawAxis();
    const inside = svg("rect", { x: LEFT - 7, width: this.right - LEFT + 15, height: this.bottom });
    const parts = [svg("clipPath", { id: "inside" }, inside), this.frame, this.marks];
    this.element = svg("svg", { width, height: this.bottom + 22 }, ...parts);
  }

  x(value) {
    const x = LEFT + ((value - this.from) / (this.to - this.from)) * (this.right - LEFT);
    return Math.round(x * 10) / 10;
  }

  y(speed) {
    return this.floor - (speed / this.view.fastest) * (this.floor - TOP);
  }

  valueAt(x) {
    return this.from + ((x - LEFT) / (this.right - LEFT)) * (this.to - this.from);
  }

  /** A place or a time in words. */
  named(value, step = 1) {
    if (this.view.axis === "distance") {
      const [, , zero] =
        this.view.stretches.findLast(([start]) => start <= value + 0.1) ?? this.view.stretches[0];
      return `${Number(((value - zero) / 1000).toFixed(3))} km`;
    }
    if (this.clock !== "date") return `${Number(value.toFixed(2))} s`;
    const text = new Date(value * 1000).toISOString();
    return step >= 43200 ? text.slice(5, 16).replace("T", " ") : text.slice(11, step < 1 ? 22 : 19);
  }

  /** The shapes in view, each with its left and right edge. */
  *visible(shapes = []) {
    const drawn = new Set();
    for (const shape of shapes) {
      if (shape.end < this.from || shape.start > this.to) continue;
      const [left, right] = [
        Math.max(this.x(shape.start), LEFT),
        Math.min(this.x(shape.end), this.right),
      ];
      const pixels =
        Math.round(left) * 1e5 + Math.round(right) + (right - left > 2 ? shape.value / 1e3 : 0);
      if (!drawn.has(pixels)) yield [shape, left, right];
      drawn.add(pixels);
    }
  }

  add(tag, className, attributes, shape, title = shape.label) {
    const [start, end] = [this.named(shape.start), this.named(shape.end)];
    const tip = svg("title", {}, `${title}: ${start === end ? start : `${start} to ${end}`}`);
    const classes = shape.doubtful ? `${className} doubtful` : className;
    this.marks.append(
      svg(tag, { class: classes, "data-record": shape.record, ...attributes }, tip),
    );
  }

  text(parent, x, y, anchor, words, className = null) {
    parent.append(svg("text", { x, y, "text-anchor": anchor, class: className }, words));
  }

  drawSpeeds() {
    const { view, floor } = this;
    let [edge, reached] = ["", null];
    for (const [shape, x, right] of this.visible(view.speeds)) {
      const y = this.y(shape.value);
      this.add(
        "rect",
        "limit",
        { x, y, width: right - x, height: floor - y },
        shape,
        `Static speed ${shape.label}`,
      );
      edge += `${reached !== null && x - reached < 1 ? "L" : "M"}${x} ${y}H${right}`;
      reached = right;
    }
    for (const speed of multiples(roundStep(view.fastest / 7), 0, view.fastest)) {
      const y = this.y(speed);
      this.marks.append(svg("path", { class: "grid", d: `M${LEFT} ${y}H${this.right}` }));
      this.text(this.frame, LEFT - 8, y + 4, "end", speed);
    }
    this.text(this.frame, LEFT - 8, TOP - 8, "end", "km/h");
    this.marks.append(svg("path", { class: "limit-edge", d: edge }));
    for (const [shape, x, right] of this.visible(view.restrictions)) {
      const y = this.y(shape.value);
      this.add(
        "rect",
        "restrictions",
        { x, y, width: Math.max(right - x, 2), height: floor - y },
        shape,
      );
    }
    for (const kind of ["intervention", "permitted"]) this.drawCurve(view[kind] ?? [], kind, false);
    this.drawCurve(view.curve, "curve");
    this.drawCurve(view.points, "speed");
    for (const [shape, x] of this.visible(view.ends)) {
      this.add("path", "ends", { d: `M${x} ${this.y(shape.value)}l-3.5 -8h7z` }, shape);
    }
    for (const [shape, x] of this.visible(view.stops)) {
      this.add("path", "stops", { d: `M${x} ${TOP}V${floor}` }, shape);
    }
  }

  /** Points are dots where they are few, and where no line reaches them. */
  drawCurve(points, className, hasDots = true) {
    const sides = points.map(([value]) => (value < this.from ? -1 : Number(value > this.to)));
    const isSparse = sides.filter((side) => !side).length < this.width / 9;
    let [line, column, low, high, last] = ["", null, 0, 0, -2];
    const dotted = new Set();
    points.forEach(([value, speed, , joins], index) => {
      const side = sides[index];
      if (side && (sides[index - 1] ?? side) === side && (sides[index + 1] ?? side) === side)
        return;
      const [x, y] = [this.x(value), Math.round(this.y(speed) * 10) / 10];
      const continues = joins && last === index - 1;
      last = index;
      if (isSparse || !(joins || points[index + 1]?.[3])) dotted.add(`M${Math.round(x)} ${y}h0`);
      if (Math.round(x) !== column) [column, low, high] = [Math.round(x), y, y];
      else if (
        continues &&
        low <= y &&
        y <= high &&
        points[index + 1]?.[3] &&
        Math.round(this.x(points[index + 1][0])) === column
      )
        return;
      [low, high] = [Math.min(low, y), Math.max(high, y)];
      line += `${continues ? "L" : "M"}${x} ${y}`;
    });
    const dots = hasDots ? [...dotted].join("") : "";
    this.marks.append(
      svg("path", { class: className, d: line }),
      svg("path", { class: `${className} dots`, d: dots }),
    );
  }

  /** Makes room for a strip under the last, and gives its top. */
  strip(name, height = STRIP) {
    this.text(this.frame, LEFT - 8, this.bottom + height / 2 + 3, "end", name);
    this.bottom += height;
    return this.bottom - height;
  }

  label(words, left, right, y) {
    if (words.length * LETTER + 6 < right - left)
      this.text(this.marks, (left + right) / 2, y, "middle", words, "inside");
  }

  drawStrips() {
    const { view } = this;
    if (view.incidents?.length) this.drawIncidents();
    for (const [name, places] of view.places ?? []) this.drawMarks(name, "places", "", places);
    if (view.groups.length) this.drawMarks("Balises", "groups", "Balise group ");
    if (view.gradients?.length) {
      const middle = this.strip("Gradient", 40) + 19;
      const steepest = view.gradients.reduce(
        (most, { value }) => Math.max(most, Math.abs(value)),
        5,
      );
      for (const [shape, x, right] of this.visible(view.gradients)) {
        const rise = (shape.value / steepest) * 16;
        const box = {
          x,
          y: middle - Math.max(rise, 0),
          width: right - x,
          height: Math.abs(rise) || 1,
        };
        this.add("rect", "gradients", box, shape, `Gradient ${shape.label}`);
        this.label(shape.label, x, right, middle + (rise > 0 ? 12 : -4));
      }
    }
    for (const [name, band] of view.bands) {
      const y = this.strip(name);
      for (const [shape, x, right] of this.visible(band)) {
        const box = {
          x,
          y,
          width: Math.max(right - x, 2),
          height: STRIP - 4,
          fill: colourOf(shape.label),
        };
        this.add("rect", "band", box, shape);
        this.label(shape.label, x, right, y + 13);
      }
    }
    if (view.events.length) this.drawMarks("STM", "events", "");
  }

  /** A numbered dot for each, on a line up through the chart. The gravest lie on top. */
  drawIncidents() {
    const y = this.strip("Incidents", 20) + 9;
    const byGravity = [...this.view.incidents].sort((a, b) => a.doubtful - b.doubtful);
    const taken = [];
    for (const [shape, x] of this.visible(byGravity)) {
      this.add("path", "incidents", { d: `M${x} ${TOP}V${y}` }, shape);
      if (taken.some((other) => Math.abs(other - x) < 14)) continue;
      taken.push(x);
      this.add("circle", "incidents", { cx: x, cy: y, r: 7.5 }, shape);
      this.text(this.marks, x, y + 4, "middle", shape.label.split(" ")[0], "number");
    }
  }

  drawMarks(name, kind, prefix, shapes = this.view[kind]) {
    const y = this.strip(name, 18);
    const marks = [...this.visible(shapes)].sort((a, b) => a[1] - b[1]);
    const half = marks.length > this.width / 12 ? 2.5 : 4;
    marks.forEach(([shape, x], index) => {
      this.add(
        "path",
        kind,
        { d: `M${x} ${y + 3}l${half} 9h${-2 * half}z` },
        shape,
        prefix + shape.label,
      );
      const [words] = shape.label.split(",");
      const room = (marks[index + 1]?.[1] ?? this.right) - x;
      const width = words.length * LETTER + 14;
      const isLast = index === marks.length - 1;
      if (width < room) this.text(this.marks, x + 7, y + 12, "start", words);
      else if (isLast && kind === "places" && x - (marks[index - 1]?.[1] ?? LEFT) > 2 * width + 40)
        this.text(this.marks, x - 7, y + 12, "end", words);
    });
  }

  drawBorders() {
    let free = LEFT;
    const borders = [...this.visible(this.view.borders)].sort((a, b) => a[1] - b[1]);
    for (const [index, [shape, x]] of borders.entries()) {
      this.add(
        "path",
        "borders",
        { d: `M${x} 4V${this.floor}` },
        shape,
        `Border to ${shape.label}`,
      );
      const width = shape.label.length * BOLD_LETTER + 8;
      const next = borders[index + 1]?.[1] ?? this.right;
      const left = [x + 4, x - width].find((start) => start >= free && start + width <= next + 4);
      if (left !== undefined) this.text(this.marks, left, 13, "start", shape.label, "border-name");
      free = Math.max(x, (left ?? 0) + width);
    }
    this.drawBreaks();
  }

  drawBreaks() {
    const stretches = this.view.stretches ?? [];
    const breaks = stretches
      .slice(1)
      .map(([end, , , label], index) => ({ start: stretches[index][1], end, label, value: 0 }));
    for (const [{ label }, x, right] of this.visible(breaks)) {
      const box = { class: "break", x, y: TOP, width: right - x, height: this.bottom - TOP };
      this.frame.append(svg("rect", box, svg("title", {}, `Break: ${label}`)));
    }
  }

  drawAxis() {
    const isTime = this.view.axis === "time";
    const least = ((this.to - this.from) * 76) / (this.right - LEFT);
    const minutes = [1, 2, 5, 10, 15, 30, 60, 120, 360, 720, 1440].map((count) => 60 * count);
    const step = roundStep(
      least,
      isTime && this.clock === "date" && least > 10 ? [15, 30, ...minutes] : null,
    );
    let free = 0;
    for (const [start, end, zero] of this.view.stretches ?? [[this.from, this.to, 0]]) {
      for (const tick of multiples(
        step,
        Math.max(start, this.from) - zero,
        Math.min(end, this.to) - zero,
      )) {
        const x = this.x(zero + tick);
        if (x < free || x > this.width - 22) continue;
        free = x + 56;
        this.frame.append(svg("path", { class: "grid", d: `M${x} ${TOP}V${this.bottom + 4}` }));
        this.text(this.frame, x, this.bottom + 15, "middle", this.named(zero + tick, step));
      }
    }
  }

  drawCursor([value, speed]) {
    const x = this.x(value);
    this.marks.append(
      svg("path", { class: "cursor", d: `M${x} ${TOP}V${this.bottom}` }),
      svg("circle", { class: "cursor", cx: x, cy: this.y(speed), r: 4 }),
    );
  }
}
