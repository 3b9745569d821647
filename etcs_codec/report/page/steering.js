// Zooming and panning a chart with the pointer, the keys and the three buttons.

/**
 * `chart` has look(start, span), zoom(factor, around), shown(), valueAt(x), choose(x, y, target),
 * and step(count) for the arrow keys.
 */
function steer(box, chart) {
  let drag;
  const pointer = (event) => [
    event.clientX - box.getBoundingClientRect().left,
    event.clientY - box.getBoundingClientRect().top,
  ];

  box.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    drag = { x: event.clientX, shown: chart.shown(), target: event.target, moved: false };
    box.setPointerCapture(event.pointerId);
  });
  box.addEventListener("pointermove", (event) => {
    if (!drag || !(drag.moved ||= Math.abs(event.clientX - drag.x) > 4)) return;
    const [from, to] = drag.shown;
    chart.look(from - (chart.valueAt(event.clientX) - chart.valueAt(drag.x)), to - from);
  });
  box.addEventListener("pointerup", (event) => {
    if (drag && !drag.moved) chart.choose(...pointer(event), drag.target);
    drag = null;
  });
  box.addEventListener("pointercancel", () => (drag = null));
  box.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return; // a plain wheel scrolls the page
    event.preventDefault();
    chart.zoom(event.deltaY < 0 ? 0.8 : 1.25, chart.valueAt(pointer(event)[0]));
  });
  box.addEventListener("keydown", (event) => {
    const step = { ArrowRight: 1, ArrowLeft: -1, End: Infinity, Home: -Infinity }[event.key];
    const factor = { "+": 0.5, "=": 0.5, "-": 2 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(step || factor)) return;
    event.preventDefault();
    if (factor) chart.zoom(factor);
    else chart.step(step);
  });
  $("zoom-in").addEventListener("click", () => chart.zoom(0.5));
  $("zoom-out").addEventListener("click", () => chart.zoom(2));
  $("zoom-all").addEventListener("click", () => chart.look(-Infinity, Infinity));
}
