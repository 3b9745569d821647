// Drawing a line (see line_page.py): its tracks, then what trains are told in each direction.

const [TRACK, AUTHORITY_ROWS] = [34, 6];

class LinePlot extends Plot {
  add(tag, className, attributes, shape, title = shape.label) {
    const isChosen = this.view.chosen.includes(shape.group);
    const classes = isChosen ? `${className} chosen` : className;
    super.add(tag, classes, { ...attributes, "data-group": shape.group }, shape, title);
  }

  told(tag, className, attributes, shape, title = shape.label) {
    this.add(tag, className, attributes, shape, `${title}, from ${shape.group}`);
  }

  /** What the chosen groups send lies on top. */
  chosenLast(shown) {
    const rank = ([shape]) => Number(this.view.chosen.includes(shape.group));
    return shown.toSorted((a, b) => rank(a) - rank(b));
  }

  drawSpeeds() {
    this.bottom = 4;
    this.drawFindings();
    this.drawTracks();
  }

  drawStrips() {
    this.view.directions.forEach((told, index) => {
      if (!Object.values(told).some((shapes) => shapes.length)) return;
      const y = this.strip("", 26) + 19;
      this.text(this.frame, 14, y, "start", index ? "← Running left" : "Running right →", "heading");
      if (told.authorities.length) this.drawAuthorities(told.authorities, index ? -1 : 1);
      if (told.speeds.length || told.restrictions.length) this.drawLimits(told);
      if (told.gradients.length) this.drawGradients(told.gradients);
      if (told.borders.length) this.drawLevels(told.borders);
    });
  }

  drawBorders() {
    this.drawBreaks();
  }

  drawFindings() {
    if (!this.view.faults.length) return;
    this.faults = this.strip("Findings", 18) + 9;
  }

  drawTracks() {
    const { view } = this;
    const top = this.strip("Groups", TRACK * view.tracks + 6) + 12;
    const y = (group) => top + TRACK * group.value;
    const lines = new Set();
    for (const [first, second] of view.links) {
      if (second.start < this.from || first.start > this.to) continue;
      const [left, right] = [first, second].map(({ start }) => Math.round(this.x(start)));
      lines.add(`M${left} ${y(first)}L${right} ${y(second)}`);
    }
    this.marks.append(svg("path", { class: "rails", d: [...lines].join("") }));
    for (const [shape, x] of this.visible(view.faults)) {
      const d = `M${x} ${this.faults}V${y(shape)}`;
      this.marks.append(svg("path", { class: `pin ${shape.severity}`, d }));
      this.add("circle", `fault ${shape.severity}`, { cx: x, cy: this.faults, r: 5.5 }, shape);
    }
    for (const groups of view.byTrack) {
      const shown = [...this.visible(groups)];
      const size = shown.length > this.width / 14 ? 2.5 : 5.5;
      let free = LEFT - 5;
      for (const [shape, x] of shown) {
        const tip = shape.faces * size;
        const d = `M${x + tip} ${y(shape)}l${-2 * tip} ${-size}v${2 * size}z`;
        this.add("path", "groups", { d }, shape);
        const half = (shape.group.length * LETTER) / 2;
        const middle = clamp(x, LEFT - 5 + half, this.right + 5 - half);
        if (middle - half < free) continue;
        this.text(this.marks, middle, y(shape) + 18, "middle", shape.group, "name");
        free = middle + half + 8;
      }
    }
  }

  /** An arrow for each, in the first row that is free; the line beyond it is the overlap. */
  drawAuthorities(shapes, running) {
    const [top, ends] = [this.bottom, []];
    for (const [shape, left, right] of this.visible(shapes)) {
      let row = ends.findIndex((end) => end + 3 < left);
      if (row < 0) row = Math.min(ends.length, AUTHORITY_ROWS - 1);
      ends[row] = right;
      const y = top + 7 + 9 * row;
      const tip = this.x(running > 0 ? shape.end : shape.start);
      const beyond = this.x(running > 0 ? shape.end + shape.value : shape.start - shape.value);
      const head = `M${tip - 5 * running} ${y - 3}L${tip} ${y}l${-5 * running} 3`;
      const d = `M${left} ${y}H${right}${right - left > 8 ? head : ""}`;
      this.told("path", "authority", { d }, shape);
      if (shape.value) this.marks.append(svg("path", { class: "beyond", d: `M${tip} ${y}H${beyond}` }));
    }
    this.strip("Authority", Math.max(9 * ends.length + 8, STRIP));
  }

  drawLimits({ speeds, restrictions }) {
    const floor = this.strip("km/h", 70) + 66;
    const box = (shape, x, right) => {
      const height = (shape.value / this.view.fastest) * 60;
      return { x, y: floor - height, width: Math.max(right - x, 1), height: Math.max(height, 1) };
    };
    const shown = [...this.visible(speeds)];
    for (const [shape, x, right] of this.chosenLast(shown))
      this.told("rect", "limit", box(shape, x, right), shape, `Static speed ${shape.label}`);
    const edges = shown.map(([shape, x, right]) => `M${x} ${box(shape, x, right).y}H${right}`);
    this.marks.append(svg("path", { class: "limit-edge", d: edges.join("") }));
    for (const [shape, x, right] of this.visible(restrictions))
      this.told("rect", "restrictions", box(shape, x, right), shape);
    this.labels(shown, (shape) => [String(shape.value), box(shape, 0, 0).y + 12]);
  }

  drawGradients(shapes) {
    const middle = this.strip("Gradient", 34) + 17;
    const shown = [...this.visible(shapes)];
    for (const [shape, x, right] of this.chosenLast(shown)) {
      const rise = (shape.value / this.view.steepest) * 14;
      const box = { x, y: middle - Math.max(rise, 0), width: right - x, height: Math.abs(rise) || 1 };
      this.told("rect", "gradients", box, shape, `Gradient ${shape.label}`);
    }
    this.labels(shown, (shape) => [shape.label, middle + (shape.value > 0 ? 12 : -4)]);
  }

  /** Profiles of several groups overlap, so each label keeps clear of the one before it. */
  labels(shown, wordsAndHeight) {
    let free = 0;
    for (const [shape, x, right] of shown) {
      const [words, y] = wordsAndHeight(shape);
      const end = x + words.length * LETTER + 8;
      if (x < free || end > right) continue;
      this.text(this.marks, x + 4, y, "start", words, "inside");
      free = end + 12;
    }
  }

  drawLevels(shapes) {
    const y = this.strip("Level", 20);
    let free = 0;
    for (const [shape, x] of this.visible(shapes)) {
      this.told("path", "borders", { d: `M${x} ${y + 2}v16` }, shape);
      const width = shape.label.length * LETTER + 8;
      if (x < free || x + width > this.right) continue;
      this.text(this.marks, x + 4, y + 14, "start", shape.label, "border-name");
      free = x + width;
    }
  }
}
