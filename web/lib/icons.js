// SPDX-License-Identifier: MIT
/** Line icons on a 24 x 24 grid. */

import { svg } from "./dom.js";

const PATHS = {
  alert: "M12 4 2.5 20h19L12 4zm0 6v4.5m0 2.75v.01",
  back: "M19 12H5m6-6-6 6 6 6",
  check: "m5 12.5 4.5 4.5L19 7.5",
  close: "M6 6l12 12M18 6 6 18",
  copy: "M9 9h11v11H9zM5 15H4V4h11v1",
  delete: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13m-8 4v5m4-5v5",
  display:
    "M12 8a4 4 0 1 0 0 8 4 4 0 0 0 0-8zm0-5.5v2m0 15v2M2.5 12h2m15 0h2" +
    "M5.3 5.3l1.4 1.4m10.6 10.6 1.4 1.4m0-13.4-1.4 1.4M6.7 17.3l-1.4 1.4",
  down: "M12 5v14m-6-6 6 6 6-6",
  edit: "M4 20h4L19.5 8.5l-4-4L4 16v4zm9-13 4 4",
  forward: "M5 12h14m-6-6 6 6-6 6",
  health: "M2.5 12H7l2.5-7 5 14 2.5-7h4.5",
  info: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zm0 8v5.5m0-8.75v.01",
  library: "M3.5 4.5h17v15h-17zm0 12 5-5 4 4 2.5-2.5 5.5 5.5M15.5 9v.01",
  messages: "M3.5 5h17v12H10l-4 3.5V17H3.5V5zM8 9.5h8M8 13h5",
  panels: "M3 5h18v14H3zm9 0v14m-9-7h18",
  plus: "M12 5v14M5 12h14",
  setup:
    "M4 7h9m4 0h3M4 17h3m4 0h9M15 5a2 2 0 1 0 0 4 2 2 0 0 0 0-4zM9 15a2 2 0 1 0 0 4 2 2 0 0 0 0-4z",
  signOut: "M10 4H5v16h5m0-8h10m-4-4 4 4-4 4",
  up: "M12 19V5m-6 6 6-6 6 6",
  upload: "M12 15V4M7 9l5-5 5 5M4 15v5h16v-5",
};

/** @typedef {keyof typeof PATHS} IconName */

/** @param {IconName} name */
export function icon(name) {
  const attributes = { class: "icon", viewBox: "0 0 24 24", "aria-hidden": "true" };
  return svg("svg", attributes, svg("path", { d: PATHS[name] }));
}
