"use strict";
// What every figure shares: its controls, its look and its downloads.

const INK = "#1c2127";
const GRID = "#e9ecef";

const percent = (share) => `${(100 * share).toPrecision(3)}%`;
const range = (length) => Array.from({ length }, (_, at) => at);
const translucent = (hex, alpha) => `rgba(${[1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16))},${alpha})`;
const suffix = (panel) => (panel ? panel + 1 : "");
const SUBCOMMUNITIES = REPORT.subcommunities ?? [];
const EACH = range(SUBCOMMUNITIES.length);
const subcommunityOptions = EACH.map((k) => [nameOfSubcommunity(SUBCOMMUNITIES[k]), k]);

function axis(title, more = {}) {
  const look = { gridcolor: GRID, zeroline: false, automargin: true, showline: true, linecolor: "#8a939c" };
  return { title: { text: title, standoff: 8 }, ...look, ...more };
}

// The vertical extent of one of several stacked panels, leaving `gap` of each for its title.
function band(panel, panels, gap) {
  return [1 - (panel + 1) / panels, 1 - (panel + gap) / panels].map((edge) => Math.max(edge, 0));
}

// Lay panels out in rows; give each one's axes, with space above for its title.
function panelGrid(count, most, height, gap) {
  const across = Math.ceil(count / Math.ceil(count / most));
  const down = Math.ceil(count / across);
  // The first row needs no gap above it.
  const top = band(0, down, gap / height)[1];
  const place = (at) => ({
    x: [(at % across) / across, ((at % across) + (across > 1 ? 0.84 : 1)) / across], y: band(Math.floor(at / across), down, gap / height).map((edge) => edge / top),
    xaxis: `x${suffix(at)}`, yaxis: `y${suffix(at)}`, isFirst: at % across === 0,
  });
  return { panels: range(count).map(place), layout: { height: down * height - gap + 84, showlegend: false, annotations: [], margin: { l: 60, r: 24, t: 40, b: 44 } }, across };
}

// Label places along an axis that is `width` pixels long, and runs from 0 to `end`. The labels are
// level if they fit. If not they are upright, and need `extra` pixels; any that still collide are left out.
function ticksAt(places, labels, end, width) {
  const pixel = places.map((place) => (place * width) / end);
  const fits = (texts) => texts.every((text, at) => !at || pixel[at] - pixel[at - 1] > (widthOf(text) + widthOf(texts[at - 1])) / 2 + 8);
  // A prefix that all share, such as "UBERON:", tells none of them apart.
  const prefix = labels[0].match(/^\w+:(?=\D)/)?.[0] ?? "";
  const start = labels.length > 1 && labels.every((label) => label.startsWith(prefix)) ? prefix.length : 0;
  const whole = labels.map((label) => plain(clip(label.slice(start), 60)));
  const broken = (most) => whole.map((text) => wrapped(text.replaceAll("_", "_ "), most).replaceAll("_ ", "_"));
  const level = [whole, broken(12)].find(fits);
  if (level) return { ticks: { tickvals: places, ticktext: level, tickangle: 0, ticks: "outside" }, extra: 6 + 15 * Math.max(...level.map((text) => text.split("<br>").length - 1)) };
  const shown = range(places.length).reduce((kept, at) => (kept.length && pixel[at] - pixel[kept.at(-1)] < 15 ? kept : [...kept, at]), []);
  const lines = (text) => text.split("<br>").length;
  const short = broken(20);
  const hasRoom = short.every((text, at) => !at || pixel[at] - pixel[at - 1] > 8 * (lines(text) + lines(short[at - 1])) + 2);
  const ticktext = shown.map((at) => (hasRoom ? short : whole)[at]);
  return { ticks: { tickvals: shown.map((at) => places[at]), ticktext, tickangle: -90, ticks: "outside" }, extra: 6 + Math.ceil(Math.max(...ticktext.map(widthOf))) };
}

// Lay out `count` panels that each have these groups along the bottom.
function groupedPanels(figure, count, most, height, labels) {
  const { across } = panelGrid(count, most, height, 0);
  const { ticks, extra } = ticksAt(range(labels.length), labels, labels.length, (0.84 * (figure.plot.clientWidth - 90)) / across);
  const grid = panelGrid(count, most, height + extra, 85 + extra);
  grid.layout.height += extra;
  grid.layout.margin.b += extra;
  return { ...grid, ticks };
}

// How many bold letters fit in this share of a figure's width.
const lettersIn = (figure, share, margin = 80) => Math.floor((share * (figure.plot.clientWidth - margin)) / 7.4);

function panelTitle(html, x, y) {
  const place = { xref: "paper", yref: "paper", xanchor: "left", yanchor: "bottom" };
  return { text: `<b>${html}</b>`, align: "left", x, y, showarrow: false, ...place };
}

// Lay out a titled panel for each subcommunity. `labels` are any groups along the bottom of each.
function subcommunityPanels(figure, height, labels) {
  const wide = figure.plot.clientWidth >= 900;
  const most = labels?.length > (wide ? 20 : 12) ? 1 : !wide || labels?.length >= 6 ? 2 : 3;
  const grid = labels ? groupedPanels(figure, EACH.length, most, height, labels) : panelGrid(EACH.length, most, height, 85);
  const letters = lettersIn(figure, 0.95 / grid.across, 180);
  grid.layout.annotations.push(...EACH.map((k) => panelTitle(titleOf(SUBCOMMUNITIES[k], letters), grid.panels[k].x[0], grid.panels[k].y[1])));
  return grid;
}

function legendEntry(name, colour) {
  return { x: [null], y: [null], mode: "markers", name, marker: { color: colour, symbol: "square", size: 12 } };
}

// Figures are first drawn one at a time, so that the page answers in between.
let drawing = Promise.resolve();
// In a large study, each also waits until the reader comes near it.
const IS_LARGE = REPORT.samples?.length > 200;

// The page leaves out a figure that its data cannot fill.
function withFigure(id, build) {
  if (document.getElementById(id)) build(new Figure(id));
}

class Figure {
  constructor(id) {
    this.element = document.getElementById(id);
    this.plot = this.element.querySelector(".plot");
  }

  // Add a menu of [text, value] options. The result has the chosen `value`, and can `offer` others.
  menu(title, options, chosen, onChange = () => {}) {
    const label = document.createElement("label");
    const select = document.createElement("select");
    select.setAttribute("aria-label", title);
    label.append(title, select);
    this.element.querySelector(".controls").append(label);
    const menu = {
      offer(all, first) {
        options = all;
        select.replaceChildren(...all.map(([text]) => new Option(text)));
        select.selectedIndex = Math.max(all.findIndex(([, value]) => value === first), 0);
        label.hidden = all.length < 2;
      },
      get value() {
        return options[select.selectedIndex][1];
      },
    };
    menu.offer(options, chosen);
    select.addEventListener("change", () => {
      onChange();
      this.draw();
    });
    return menu;
  }

  // `describe` gives { traces, layout, rows, note } for the menus as they stand.
  show(describe) {
    this.describe = describe;
    for (const format of ["svg", "png"]) {
      addDownload(this.element, format, async () => {
        await this.start();
        const { traces, layout } = this.describe({ isForPrint: true });
        const look = this.styled(layout);
        return Plotly.toImage({ data: traces, layout: look }, { format, scale: format === "png" ? 3 : 1, width: look.width, height: look.height });
      });
    }
    addTsvDownload(this.element, () => this.describe({}).rows());
    // Labels are laid out for the width, so another width needs another drawing.
    new ResizeObserver(() => this.width && this.width !== this.plot.clientWidth && this.draw()).observe(this.plot);
    if (!IS_LARGE) return void this.start();
    const whenNear = (entries) => entries.some((entry) => entry.isIntersecting) && this.start();
    new IntersectionObserver(whenNear, { rootMargin: "500px" }).observe(this.element);
  }

  start() {
    const pause = () => new Promise((resume) => setTimeout(resume));
    this.started ??= drawing = drawing.then(pause).then(() => this.draw()).catch((error) => console.error(error));
    return this.started;
  }

  styled(layout) {
    const font = { family: FONT, size: 12, color: INK };
    return { font, margin: { l: 60, r: 24, t: 24, b: 44 }, hovermode: "closest", width: this.plot.clientWidth, height: 340, ...layout };
  }

  async draw() {
    this.width = this.plot.clientWidth;
    const { traces, layout, note = "" } = this.describe({});
    const look = this.styled(layout);
    this.plot.style.height = `${look.height}px`;
    this.element.querySelector(".note").textContent = note;
    await Plotly.react(this.plot, traces, look, { displayModeBar: false });
    this.element.dataset.drawn = Number(this.element.dataset.drawn ?? 0) + 1;
  }
}
