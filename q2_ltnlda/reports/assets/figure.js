"use strict";
// What every figure shares: its controls, its look and its downloads.

const INK = "#1c2127";
const GRID = "#e9ecef";

// Plotly reads some HTML in labels, so users' text goes through this.
const plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
// Cut in the middle, since names often differ only at the end.
const clip = (text, most) => (text.length > most ? `${text.slice(0, Math.ceil(most / 2) - 1)}…${text.slice(-Math.floor(most / 2))}` : text);
const percent = (share) => `${(100 * share).toPrecision(3)}%`;
const range = (length) => Array.from({ length }, (_, at) => at);
const translucent = (hex, alpha) => `rgba(${[1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16))},${alpha})`;
const titleOf = (subcommunity, most = 44) => clip(subcommunity.title, most);
const suffix = (panel) => (panel ? panel + 1 : "");
const SUBCOMMUNITIES = REPORT.subcommunities ?? [];
const EACH = range(SUBCOMMUNITIES.length);
const subcommunityOptions = EACH.map((k) => [SUBCOMMUNITIES[k].title, k]);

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
    x: [(at % across) / across, ((at % across) + 0.88) / across], y: band(Math.floor(at / across), down, gap / height).map((edge) => edge / top),
    xaxis: `x${suffix(at)}`, yaxis: `y${suffix(at)}`, isFirst: at % across === 0,
  });
  return { panels: range(count).map(place), layout: { height: down * height - gap + 74, showlegend: false, annotations: [], margin: { l: 60, r: 16, t: 30, b: 44 } }, across };
}

// Upright labels need `extra` pixels under each panel. Level ones fit a panel `width` wide.
function groupTicks(labels, width) {
  const texts = labels.map((label) => clip(label, 22));
  const longest = 7 * Math.max(...texts.map((text) => text.length));
  const isUpright = longest + 6 > width / labels.length;
  return { ticks: { tickvals: range(labels.length), ticktext: texts.map(plain), tickangle: isUpright ? -90 : 0 }, extra: isUpright ? longest : 0 };
}

// Lay out `count` panels that each have these groups along the bottom.
function groupedPanels(figure, count, most, height, labels) {
  const { across } = panelGrid(count, most, height, 0);
  const { ticks, extra } = groupTicks(labels, (0.85 * (figure.plot.clientWidth - 80)) / across);
  const grid = panelGrid(count, most, height + extra, 85 + extra);
  grid.layout.height += extra;
  grid.layout.margin.b += extra;
  return { ...grid, ticks };
}

// Break text between words into lines of at most `most` characters.
function wrapped(text, most) {
  const lines = [];
  for (const word of text.split(" ")) {
    if (lines.length && lines.at(-1).length + word.length < most) lines.push(`${lines.pop()} ${word}`);
    else lines.push(clip(word, most));
  }
  return lines;
}

// How many bold characters fit in this share of a figure's width.
const lettersIn = (figure, share, margin = 80) => Math.floor((share * (figure.plot.clientWidth - margin)) / 7.2);

function panelTitle(text, x, y) {
  const place = { xref: "paper", yref: "paper", xanchor: "left", yanchor: "bottom" };
  return { text: `<b>${[text].flat().map(plain).join("<br>")}</b>`, align: "left", x, y, showarrow: false, ...place };
}

// Lay out a titled panel for each subcommunity. `labels` are any groups along the bottom of each.
function subcommunityPanels(figure, height, labels) {
  const most = figure.plot.clientWidth < 900 || labels?.length >= 6 ? 2 : 3;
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
        const size = { width: this.plot.clientWidth, height: this.plot.clientHeight };
        return Plotly.toImage(this.plot, { format, scale: format === "png" ? 3 : 1, ...size });
      });
    }
    addTsvDownload(this.element, () => this.describe().rows());
    if (!IS_LARGE) return void this.start();
    const whenNear = (entries) => entries.some((entry) => entry.isIntersecting) && this.start();
    new IntersectionObserver(whenNear, { rootMargin: "500px" }).observe(this.element);
  }

  start() {
    const pause = () => new Promise((resume) => setTimeout(resume));
    this.started ??= drawing = drawing.then(pause).then(() => this.draw()).catch((error) => console.error(error));
    return this.started;
  }

  async draw() {
    const { traces, layout, note = "" } = this.describe();
    const look = {
      font: { family: "Arial, Helvetica, sans-serif", size: 12, color: INK },
      margin: { l: 60, r: 16, t: 24, b: 44 },
      hovermode: "closest",
      height: 340,
      ...layout,
    };
    this.plot.style.height = `${look.height}px`;
    this.element.querySelector(".note").textContent = note;
    await Plotly.react(this.plot, traces, look, { displayModeBar: false, responsive: true });
    this.element.dataset.drawn = Number(this.element.dataset.drawn ?? 0) + 1;
  }
}
