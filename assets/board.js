// Paints one frame of the race, as pbpviz/charts/board.py describes it. Streamlit calls this for
// every frame. The elements are kept and painted over, so the board never blanks.

const MARGIN = { left: 48, right: 10, top: 4, bottom: 4 };
const WARMUP = "#8a8f9838";

export default function ({ parentElement, data }) {
  const frame = JSON.parse(data);
  const board = parentElement.querySelector(".board");
  const lanes = frame.lanes.map((lane) => ({ ...lane, x: unpack(lane.x), chains: lane.chains.map(unpack) }));
  board.frame = { ...frame, lanes };
  writeFigures(parentElement, board, frame);
  paint(board);
  repaintOnChange(board, paint);
}

function unpack(text) {
  return new Int16Array(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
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
  const canvases = board.querySelectorAll(".lane canvas");
  board.frame.lanes.forEach((lane, position) => {
    paintLane(surface(canvases[position], board.frame), board.frame, lane);
  });
  paintAxis(surface(board.querySelector(".axis canvas"), board.frame), board.frame);
}

// A cleared canvas, and the maps from data to its pixels.
function surface(canvas, frame) {
  const { pen, ink, width, height } = blank(canvas);
  return {
    pen,
    ink,
    x: scale(frame.xRange, MARGIN.left, width - MARGIN.right),
    y: scale([0, frame.levels], height - MARGIN.bottom, MARGIN.top),
  };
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
    const points = Array.from(lane.chains[chain], (level, k) => [x(lane.x[k]), y(level)]);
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
