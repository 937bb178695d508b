// Paints one frame of the race, as pbpviz/charts/board.py describes it. Streamlit calls this for
// every frame. The elements are kept and painted over, so the board never blanks.

const MARGIN = { left: 48, right: 10, top: 4, bottom: 4 };
const GRID = "#8a8f9840";
const WARMUP = "#8a8f9838";

export default function ({ parentElement, data: frame }) {
  const board = parentElement.querySelector(".board");
  board.frame = frame;
  writeFigures(parentElement, board, frame);
  paint(board);

  if (!board.watched) {
    board.watched = true;
    new ResizeObserver(() => paint(board)).observe(board);
    // A change of theme sends no new frame, but it does start this transition.
    board.style.transition = "color 1ms";
    board.addEventListener("transitionend", (event) => event.target === board && paint(board));
  }
}

function write(root, texts) {
  for (const [selector, text] of Object.entries(texts)) {
    const element = root.querySelector(selector);
    if (element.textContent !== text) element.textContent = text;
  }
}

// Gives `list` one copy of the template for each item, and fills each in.
function repeat(list, template, items, fill) {
  while (list.children.length > items.length) list.lastElementChild.remove();
  while (list.children.length < items.length) list.append(template.content.cloneNode(true));
  items.forEach((item, position) => {
    list.children[position].style.setProperty("--colour", item.colour);
    fill(list.children[position], item);
  });
}

function writeFigures(root, board, frame) {
  board.style.setProperty("--lanes", frame.lanes.length);
  write(board, {
    ".key .title": frame.title,
    ".truth": frame.truthText,
    ".drawing": frame.drawingText,
    ".legend": frame.legend,
    ".verdict": frame.verdict,
    ".message": frame.message,
  });
  board.querySelector(".truth").hidden = frame.truth === null;
  board.querySelector(".warmup").hidden = !frame.lanes.some((lane) => lane.warmupEnd > 0);
  board.querySelector(".axis canvas").ariaLabel = frame.xTitle;

  repeat(board.querySelector(".lanes"), root.querySelector(".for-lane"), frame.lanes, (row, lane) => {
    row.dataset.method = lane.method;
    row.dataset.updates = lane.updates;
    row.querySelector("canvas").ariaLabel = `${frame.title}, by ${lane.label}`;
    write(row, {
      ".name": lane.label,
      ".flag": lane.flag,
      ".acceptance": lane.acceptance,
      ".ess": lane.ess,
      ".speed": lane.speed,
      ".rhat": lane.rhat,
      ".cost": lane.cost,
      ".details": lane.details,
    });
  });
  repeat(board.querySelector(".ranking"), root.querySelector(".for-rank"), frame.ranking, (row, rank) => {
    row.classList.toggle("doubtful", rank.doubtful);
    row.querySelector(".bar").style.width = `${85 * rank.share}%`;
    write(row, { ".label": rank.label, ".value": rank.text });
  });
}

function paint(board) {
  const style = getComputedStyle(board);
  const canvases = board.querySelectorAll(".lane canvas");
  board.frame.lanes.forEach((lane, position) => {
    paintLane(surface(canvases[position], style, board.frame), board.frame, lane);
  });
  paintAxis(surface(board.querySelector(".axis canvas"), style, board.frame), board.frame);
}

// A cleared canvas at the screen's own resolution, and the maps from data to its pixels.
function surface(canvas, style, frame) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `12px ${style.fontFamily}`;
  pen.lineJoin = "round";
  const scale = ([low, high], from, to) => (value) => from + ((value - low) / (high - low)) * (to - from);
  return {
    pen,
    ink: style.color,
    x: scale(frame.xRange, MARGIN.left, width - MARGIN.right),
    y: scale([0, frame.levels], height - MARGIN.bottom, MARGIN.top),
  };
}

function line(pen, colour, width, points) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.stroke();
}

function paintLane({ pen, ink, x, y }, frame, lane) {
  const [left, right] = frame.xRange.map(x);
  const [top, bottom] = [y(frame.levels), y(0)];
  if (lane.warmupEnd > 0) {
    pen.fillStyle = WARMUP;
    pen.fillRect(left, top, Math.min(x(lane.warmupEnd), right) - left, bottom - top);
  }

  pen.fillStyle = ink;
  pen.textAlign = "right";
  pen.textBaseline = "middle";
  for (const [level, text] of frame.yTicks) {
    line(pen, GRID, 1, [[left, y(level)], [right, y(level)]]);
    pen.fillText(text, left - 6, Math.min(Math.max(y(level), top + 3), bottom - 3), MARGIN.left - 6);
  }
  pen.strokeStyle = GRID;
  pen.strokeRect(left, top, right - left, bottom - top);

  pen.beginPath();
  pen.rect(left, top, right - left, bottom - top);
  pen.clip();
  // The first chain goes on top in full colour, so that the eye can follow one chain's moves.
  for (let chain = lane.chains.length - 1; chain >= 0; chain--) {
    pen.globalAlpha = chain === 0 ? 1 : 0.36;
    const points = lane.chains[chain].map((level, k) => [x(lane.x[k]), y(level)]);
    line(pen, lane.colour, chain === 0 ? 1.6 : 1, points);
  }
  pen.globalAlpha = 1;
  if (frame.truth !== null) {
    pen.setLineDash([6, 4]);
    line(pen, ink, 1.5, [[left, y(frame.truth)], [right, y(frame.truth)]]);
  }
}

function paintAxis({ pen, ink, x }, frame) {
  const [left, right] = frame.xRange.map(x);
  pen.fillStyle = ink;
  pen.textAlign = "center";
  pen.textBaseline = "top";
  for (const [value, text] of frame.xTicks) {
    line(pen, ink, 1, [[x(value), 0], [x(value), 3]]);
    const half = pen.measureText(text).width / 2;
    pen.fillText(text, Math.min(x(value), right + MARGIN.right - half), 5);
  }
  pen.fillText(frame.xTitle, (left + right) / 2, 21);
}
