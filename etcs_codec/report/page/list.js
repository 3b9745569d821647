// A list of any length that draws only the rows in view, and follows the keyboard.

const ROW_HEIGHT = 28; // as in the style

/** An item is the number of a record, or anything else that `draw` and `open` know. */
class List {
  constructor(box, draw, open) {
    Object.assign(this, { box, draw, items: [], cursor: -1, body: html("div") });
    box.tabIndex = 0;
    box.setAttribute("role", "listbox");
    box.append(this.body);
    box.addEventListener("scroll", () => this.paint());
    box.addEventListener("click", (event) => {
      const row = event.target.closest(".row");
      if (row) this.activate(Number(row.dataset.position), open);
    });
    box.addEventListener("keydown", (event) => {
      const position = moved(event, this.cursor, this.items.length, this.page - 1);
      if (position !== undefined) this.activate(position);
      else if (["Enter", " "].includes(event.key) && this.cursor >= 0) {
        event.preventDefault();
        this.activate(this.cursor, open);
      }
    });
  }

  get page() {
    return Math.ceil(this.box.clientHeight / ROW_HEIGHT);
  }

  show(items) {
    this.items = items;
    this.cursor = -1;
    this.body.style.height = `${items.length * ROW_HEIGHT}px`;
    this.box.style.maxHeight = `${Math.max(items.length, 2) * ROW_HEIGHT}px`;
    this.paint();
  }

  activate(position, open) {
    const item = this.items[position];
    this.cursor = position;
    scrollTo(this.box, position * ROW_HEIGHT, ROW_HEIGHT);
    if (typeof item === "number") choice.set(item, this.box.id);
    else open?.(position);
    this.paint();
    this.body.querySelector(".active")?.scrollIntoView({ block: "nearest" }); // from under the sheet
  }

  /** Puts the cursor on the chosen record, and that in the middle unless it is in view. */
  follow() {
    this.cursor = this.items.indexOf(choice.record);
    const above = this.cursor * ROW_HEIGHT - this.box.scrollTop;
    if (this.cursor >= 0 && (above < 0 || above > this.box.clientHeight - ROW_HEIGHT)) {
      this.box.scrollTop = (this.cursor - (this.page >> 1)) * ROW_HEIGHT;
    }
    this.paint();
  }

  paint() {
    const first = Math.max(0, Math.floor(this.box.scrollTop / ROW_HEIGHT) - 4);
    this.box.removeAttribute("aria-activedescendant");
    const rows = this.items.slice(first, first + this.page + 8).map((item, index) => {
      const [row, position] = [this.draw(item), first + index];
      row.classList.add("row");
      row.id = `${this.box.id}-${position}`;
      row.dataset.position = position;
      row.style.top = `${position * ROW_HEIGHT}px`;
      row.setAttribute("role", "option");
      row.setAttribute("aria-selected", item === choice.record);
      if (position === this.cursor) {
        row.classList.add("active");
        this.box.setAttribute("aria-activedescendant", row.id);
      }
      return row;
    });
    this.body.replaceChildren(...rows);
  }
}
