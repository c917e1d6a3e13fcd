// Turns the files that a carer chooses into edits.

const LONGEST_SIDE = 4000;
const MOST_BYTES = 32 * 2 ** 20;

/** @type {(file: Blob) => Promise<string>} */
function base64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^.*?,/, ""));
    reader.onerror = () => reject(new Error("the file cannot be read"));
    reader.readAsDataURL(file);
  });
}

/** @param {File[]} files */
function checkSize(files) {
  if (files.reduce((bytes, file) => bytes + file.size, 0) > MOST_BYTES)
    throw new Error(`${files[0].name}: larger than the limit of 32 MB`);
}

/** Any picture that the browser can show, on white. @param {File} file */
export async function openPicture(file) {
  checkSize([file]);
  const image = Object.assign(new Image(), { src: URL.createObjectURL(file) });
  await image.decode().catch(() => Promise.reject(new Error(`${file.name}: not a picture that this browser can read`)));
  const share = Math.min(1, LONGEST_SIDE / Math.max(image.width, image.height));
  const canvas = Object.assign(document.createElement("canvas"), {
    width: image.width * share,
    height: image.height * share,
  });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return canvas;
}

/**
 * @param {HTMLCanvasElement} picture
 * @param {Point[]} clicks With y up, as the plan gives them.
 * @param {string} distance As typed; a decimal comma is fine.
 */
export function pictureEdit(picture, clicks, distance) {
  const metres = Number(distance.trim().replace(",", ".").replace(/\s*m$/i, ""));
  if (!(metres > 0)) throw new Error("give the distance in metres, such as 4.5");
  return {
    edit: "picture",
    png: picture.toDataURL().replace(/^.*?,/, ""),
    span: clicks.map(([x, y]) => [x, -y]),
    metres,
  };
}

/** @param {File} file */
const stem = (file) => file.name.replace(/\.[^.]*$/, "").toLowerCase();

/**
 * Each YAML file goes with the image that it names, or else with its namesake. A mask is told by its name, or by another
 * file's naming it.
 * @param {File[]} files
 */
export async function rosEdit(files) {
  checkSize(files);
  const [yamls, images, [landmarks]] = [/\.ya?ml$/i, /\.(pgm|png|bmp)$/i, /\.landmarks\.json$/i].map((name) =>
    files.filter((file) => name.test(file.name)),
  );
  const texts = await Promise.all(yamls.map(async (file) => (await file.text()).replace(/\0|#.*/g, "").toLowerCase()));
  /** @type {(text: string, file: File) => boolean} */
  const mentions = (text, { name }) => [..." /\\\"'["].some((before) => text.includes(before + name.toLowerCase()));
  /** @param {File} yaml */
  const isMask = (yaml) => /keep.?out/i.test(yaml.name) || texts.some((text) => mentions(text, yaml));
  /** @param {File} yaml */
  const withImage = (yaml) => {
    const image =
      images.find((file) => mentions(texts[yamls.indexOf(yaml)], file)) ??
      images.find((file) => stem(file) === stem(yaml) || yamls.length + images.length === 2);
    if (!image) throw new Error(`choose the PGM, PNG or BMP image of ${yaml.name} together with it`);
    return Promise.all([yaml, image].map(base64));
  };
  const maps = yamls.filter((yaml) => !isMask(yaml));
  if (maps.length !== 1)
    throw new Error(
      "choose one map’s YAML file and image together, with its landmarks file and its keep-out mask if it has them; a mask has “keepout” in its name",
    );
  const [yaml, image] = await withImage(maps[0]);
  const masks = await Promise.all(yamls.filter(isMask).map(withImage));
  return { edit: "ros", yaml, image, masks, landmarks: landmarks && (await base64(landmarks)) };
}
