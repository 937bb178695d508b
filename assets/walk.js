// Plays the moves of two chains over their density, as pbpviz/charts/mixing.py describes them.

const MARGIN = { near: 38, far: 4 };
const TRAIL = 25; // moves, each paler than the next
const ONE_MOVE_MS = 800;
const MANY_MOVES_MS = 2000;
const PROPOSING = 0.5; // the share of a move's time before its outcome shows

export default function ({ parentElement, data: frame }) {
  const walks = parentElement.querySelector(".walks");
  repeat(walks, parentElement.querySelector("template"), frame.walkers, (walk, walker) => {
    walk.querySelector("canvas").ariaLabel = `${walker.label}: the chain's moves in θ and ξ`;
    write(walk, {
      ".name": walker.label,
      ".acceptance": walker.acceptance,
      ".ess": walker.ess,
      ".latest": walker.latest,
    });
  });

  const added = frame.steps - (walks.frame?.steps ?? frame.steps);
  const isStill = matchMedia("(prefers-reduced-motion)").matches;
  walks.frame = frame;
  walks.dataset.steps = frame.steps;
  walks.behind = added < 0 || isStill ? 0 : (walks.behind ?? 0) + added; // moves yet to show
  walks.behind = Math.min(walks.behind, frame.walkers[0].accepted.length);
  if (added > 0) walks.movesPerMs = walks.behind / (added > 50 ? MANY_MOVES_MS : ONE_MOVE_MS);
  animate(walks, performance.now());
  repaintOnChange(walks, paint);
}

function animate(walks, then) {
  cancelAnimationFrame(walks.request);
  paint(walks);
  if (walks.behind > 0) {
    walks.request = requestAnimationFrame((now) => {
      walks.behind = Math.max(walks.behind - walks.movesPerMs * Math.max(now - then, 0), 0);
      animate(walks, now);
    });
  }
}

function paint(walks) {
  const { reach, correlation, walkers } = walks.frame;
  walks.querySelectorAll("canvas").forEach((canvas, position) => {
    const { pen, ink, width, height } = blank(canvas);
    const x = scale([-reach, reach], MARGIN.near, width - MARGIN.far);
    const y = scale([-reach, reach], height - MARGIN.near, MARGIN.far);
    const place = ([theta, xi]) => [x(theta), y(xi)];
    paintAxes(pen, ink, x, y, reach);
    paintDensity(pen, place, correlation);
    paintChain(pen, ink, place, walkers[position], walks.behind);
  });
}

function paintAxes(pen, ink, x, y, reach) {
  Object.assign(pen, { fillStyle: ink, textAlign: "center", textBaseline: "middle" });
  for (const tick of [-2, 0, 2]) {
    pen.fillText(tick, x(tick), y(-reach) + 10);
    pen.fillText(tick, x(-reach) - 10, y(tick));
  }
  pen.font = pen.font.replace("12px", "14px");
  pen.fillText("Parameter θ", x(0), y(-reach) + 27);
  pen.save();
  pen.rotate(-Math.PI / 2);
  pen.fillText("Latent variable ξ", -y(0), 9);
  pen.restore();
  pen.strokeStyle = GRID;
  pen.beginPath();
  pen.rect(x(-reach), y(reach), x(reach) - x(-reach), y(-reach) - y(reach));
  pen.stroke();
  pen.clip();
}

// The contours at 1, 2 and 3 sds.
function paintDensity(pen, place, correlation) {
  pen.fillStyle = "#8a8f9830";
  for (const sds of [1, 2, 3]) {
    pen.beginPath();
    for (let angle = 0; angle < 2 * Math.PI; angle += 0.05) {
      const [along, across] = [sds * Math.cos(angle), sds * Math.sin(angle)];
      pen.lineTo(...place([along, correlation * along + Math.sqrt(1 - correlation ** 2) * across]));
    }
    pen.fill();
  }
}

function paintChain(pen, ink, place, walker, behind) {
  const now = walker.accepted.length - behind;
  const latest = Math.ceil(now) - 1;
  pen.globalAlpha = 0.4;
  for (const point of [...walker.cloud, ...walker.path.slice(0, latest + 1)]) {
    dot(pen, walker.colour, 1.5, place(point));
  }

  let state = place(walker.path[0]);
  for (let k = Math.max(latest - TRAIL, 0); k <= latest; k++) {
    const [from, to] = [place(walker.path[k]), place(walker.proposals[k])];
    const share = Math.min(now - k, 1);
    pen.globalAlpha = k === latest ? 1 : 0.7 * (1 - (latest - k) / TRAIL);
    state = from;
    if (share < PROPOSING) {
      dashed(pen, ink, from, between(from, to, share / PROPOSING));
    } else if (walker.accepted[k]) {
      line(pen, walker.colour, 2, [from, to]);
      state = between(from, to, (share - PROPOSING) / (1 - PROPOSING));
    } else {
      if (k === latest) dashed(pen, ink, from, to);
      cross(pen, ink, to);
    }
  }
  pen.globalAlpha = 1;
  dot(pen, ink, 5.5, state);
  dot(pen, walker.colour, 4, state);
}

function between([x0, y0], [x1, y1], share) {
  return [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
}

function dot(pen, colour, radius, [x, y]) {
  pen.fillStyle = colour;
  pen.beginPath();
  pen.arc(x, y, radius * Math.sqrt(pen.boldness), 0, 2 * Math.PI);
  pen.fill();
}

function dashed(pen, colour, from, to) {
  pen.setLineDash([4, 3]);
  line(pen, colour, 1.3, [from, to]);
  pen.setLineDash([]);
}

function cross(pen, colour, [x, y]) {
  line(pen, colour, 1.5, [[x - 4, y - 4], [x + 4, y + 4]]);
  line(pen, colour, 1.5, [[x - 4, y + 4], [x + 4, y - 4]]);
}
