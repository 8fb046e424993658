"use strict";
// Text for figures: users' words kept as text, and taxa as biologists write them.

const FONT = "Arial, Helvetica, sans-serif";
const LATIN = new RegExp(REPORT.latin, "g");

// Plotly reads some HTML in labels, so users' text goes through this.
const plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const untagged = (html) => html.replace(/<[^>]*>/g, "").replace(/&\w+;/g, "&");
// A last resort. It cuts in the middle, since names often differ only at the end.
const clip = (text, most) => (text.length > most ? `${text.slice(0, Math.ceil(most / 2) - 1)}…${text.slice(-Math.floor(most / 2))}` : text);

const spaced = (name) => (name.search(LATIN) < 0 ? name : name.replace(/_+/g, " "));
const shortened = (name) => name.replace(LATIN, (whole, genus, _, epithet) => (epithet ? `${genus.replace("[", "")[0]}.${epithet}` : whole));
const italic = (name) => plain(name).replace(LATIN, "<i>$1</i>$2<i>$3</i>").replaceAll("<i></i>", "").replaceAll("</i><i>", "");

// Break between words, into lines of at most `most` letters. An initial stays with its epithet.
function wrapped(html, most) {
  const lines = [];
  for (const word of html.split(/(?<!\b[A-Z]\.) /)) {
    if (lines.length && untagged(lines.at(-1) + word).length < most) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  return lines.join("<br>");
}

// A name of over `most` letters has its genus shortened, and is then broken between words.
function taxon(name, most = 80, isOneLine = false) {
  const whole = spaced(clip(name, 120));
  const html = italic(whole.length > most ? shortened(whole) : whole);
  return isOneLine ? html : wrapped(html, most);
}

// A published subcommunity has its authors' name for it, which is no taxon.
const nameOfSubcommunity = ({ title, isTaxon }) => (isTaxon ? spaced(title) : title);
const titleOf = ({ title, isTaxon }, most = 80, isOneLine = false) => (isTaxon ? taxon(title, most, isOneLine) : wrapped(plain(title), isOneLine ? Infinity : most));

const RULER = Object.assign(document.createElement("canvas").getContext("2d"), { font: `12px ${FONT}` });
const widthOf = (html) => Math.max(...html.split("<br>").map((line) => RULER.measureText(untagged(line)).width));
