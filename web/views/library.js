// SPDX-License-Identifier: MIT
/** The Library tab: images, fonts and variables. */

import { route } from "../lib/api.js";
import { h, syncList } from "../lib/dom.js";
import { count, formatBytes, formatSize } from "../lib/format.js";
import { icon } from "../lib/icons.js";
import {
  card,
  confirmed,
  disclosure,
  explain,
  field,
  guarded,
  hint,
  iconButton,
  toast,
} from "../lib/widgets.js";

/** @import {Sign} from "../lib/sign.js" */
/** @import {Font, Image} from "../lib/types.js" */

const NAME_BYTES = 64;

/** @param {{name: string}} thing */
function nameOf({ name }) {
  return name;
}

/** @param {File} file */
function assetName(file) {
  const characters = [
    ...file.name
      .normalize()
      .replace(/(.)\.[^.]*$/, "$1")
      .trim(),
  ];
  while (new Blob(characters).size > NAME_BYTES) characters.pop();
  return characters.join("");
}

/**
 * A place to drop or choose files, with a progress bar for each.
 * @param {Sign} sign
 * @param {"images" | "fonts"} collection
 * @param {object} options
 * @param {string} options.accept
 * @param {string} options.formats
 * @param {(name: string) => {name: string} | undefined} options.holderOf What it would replace.
 */
function uploader(sign, collection, { accept, formats, holderOf }) {
  const input = h("input", {
    type: "file",
    multiple: true,
    accept,
    "aria-label": `Add ${collection}`,
  });
  const zone = h(
    "label",
    "drop",
    input,
    icon("upload"),
    h("strong", {}, `Add ${collection}`),
    hint(formats),
  );
  const element = h("div", "stack tight needs-post", zone);

  /** @param {File} file */
  const upload = async (file) => {
    const name = assetName(file);
    const old = holderOf(name);
    if (old && !(await confirmed(`There is already a “${old.name}”.`, "Replace"))) return;
    const bar = h("progress", { value: 0 });
    const row = element.appendChild(field(`Uploading ${file.name}`, bar));
    try {
      await sign.api.upload(route`${collection}/${name}`, file, (share) => (bar.value = share));
      toast(`Added “${name}”`);
    } catch (error) {
      toast(`${file.name}: ${explain(error)}`, { bad: true });
    }
    row.remove();
  };

  // The input covers the zone, so the browser handles files that are dropped on it.
  input.onchange = async () => {
    const files = [...(input.files ?? [])];
    input.value = "";
    for (const file of files) await upload(file);
  };
  return element;
}

/**
 * @param {Sign} sign
 * @param {string} collection
 * @param {string} name
 */
function deleteButton(sign, collection, name) {
  const element = iconButton("delete", `Delete ${name}`, async () => {
    if (!(await confirmed(`Delete “${name}” from the sign?`, "Delete"))) return;
    await sign.api.call("DELETE", route`${collection}/${name}`);
  });
  element.classList.add("needs-post");
  return element;
}

/**
 * @param {string} name
 * @param {(string | false | undefined)[]} details
 */
function caption(name, ...details) {
  return h("div", "caption", h("p", "title", name), hint(details.filter(Boolean).join(" · ")));
}

/** @param {Sign} sign */
function imagesCard(sign) {
  const list = h("ul", "rows");
  /** @param {Image} image */
  const render = (image) => {
    const { name, bytes, frames } = image;
    // The query only makes the browser fetch an image again once it is replaced.
    const src = `${sign.api.root}images/${encodeURIComponent(name)}?v=${bytes}`;
    return h(
      "li",
      {},
      h("img", { loading: "lazy", className: image.height < 64 ? "sharp" : "", alt: "", src }),
      caption(name, formatSize(image), frames > 1 && count(frames, "frame"), formatBytes(bytes)),
      deleteButton(sign, "images", name),
    );
  };
  sign.on("images", ({ images }) => syncList(list, images, nameOf, render));

  const add = uploader(sign, "images", {
    accept: "image/png,image/jpeg,image/gif,image/webp",
    formats: "Photos, logos and animations: PNG, JPEG, GIF or WebP",
    holderOf: (name) => sign.state.images?.images.find((image) => image.name === name),
  });
  return card("Images", add, list);
}

/** @param {Sign} sign */
function fontsCard(sign) {
  const [own, system] = [h("ul", "rows"), h("ul", "rows")];
  /** @param {Font} font */
  const render = ({ name, uploaded, sizes }) => {
    const heights = sizes ? `${sizes.join(", ")} LEDs high` : "Any height";
    return h("li", {}, caption(name, heights), uploaded && deleteButton(sign, "fonts", name));
  };
  /** @param {boolean} uploaded */
  const fonts = (uploaded) =>
    sign.state.fonts?.fonts.filter((font) => font.uploaded === uploaded) ?? [];
  sign.on("fonts", () => {
    syncList(own, fonts(true), nameOf, render);
    syncList(system, fonts(false), nameOf, render);
  });

  const add = uploader(sign, "fonts", {
    accept: ".bdf,.pcf,.gz,.otb,.ttf,.otf,.ttc",
    formats: "TTF, OTF, BDF or PCF",
    holderOf: (name) => fonts(true).find((font) => font.name.toLowerCase() === name.toLowerCase()),
  });
  return card("Fonts", add, own, h("div", "folds", disclosure("Built-in fonts", system)));
}

/** @param {Sign} sign */
function variablesCard(sign) {
  const name = h("input", { required: true, placeholder: "price", autocapitalize: "off" });
  const value = h("input", { placeholder: "£3.50", dir: "auto" });
  const onsubmit = guarded(async () => {
    await sign.api.call("PUT", route`variables/${name.value.trim()}`, value.value);
    form.reset();
  });
  const form = h(
    "form",
    { className: "inline needs-post", onsubmit },
    field("Name", name),
    field("Value", value),
    h("button", {}, "Set"),
  );

  // A value may change many times a second, so it is written into a row that stays.
  const list = h("ul", "rows");
  /** @type {Map<string, string>} */
  let values = new Map();
  /** @param {string} variable */
  const render = (variable) => {
    const edit = iconButton("edit", `Edit ${variable}`, () => {
      [name.value, value.value] = [variable, values.get(variable) ?? ""];
      value.select();
    });
    edit.classList.add("needs-post");
    const text = h(
      "div",
      "caption",
      h("p", { className: "title", dir: "auto" }),
      hint(`{{${variable}}}`),
    );
    return h("li", {}, text, edit, deleteButton(sign, "variables", variable));
  };
  sign.on("variables", ({ variables }) => {
    values = new Map(variables.map((each) => [each.name, each.value]));
    syncList(list, [...values.keys()], String, render);
    list
      .querySelectorAll(".title")
      .forEach((title, index) => (title.textContent = variables[index].value));
  });

  const help = hint("Write {{price}} in a message with live values on, and change it here.");
  return card("Variables", help, form, list);
}

/** @param {Sign} sign */
export function libraryView(sign) {
  return h(
    "div",
    "page",
    imagesCard(sign),
    h("div", "stack", variablesCard(sign), fontsCard(sign)),
  );
}
