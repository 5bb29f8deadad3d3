// `npm run gallery` runs this with GRAPHCELL_SHEET set, and so redraws the contact sheet.
import { writeFileSync } from 'node:fs';
import { countPixels, expect, test } from './support/index.js';

const COLUMNS = 4;
const [WIDTH, HEIGHT] = [480, 270];

/** Each picture of a saved notebook, by the heading above it. */
function picturesIn({ cells }) {
  const join = (text) => [text ?? ''].flat().join('');
  const pictures = {};
  let heading;
  for (const { cell_type, source, outputs = [] } of cells) {
    if (cell_type === 'markdown') heading = /^#+ (.*)/.exec(join(source))[1];
    for (const { data } of outputs.filter(({ data }) => data?.['image/png']))
      pictures[heading] = { png: join(data['image/png']), text: join(data['text/plain']) };
  }
  return pictures;
}

function contactSheet(page, pictures) {
  return page.evaluate(
    async ([pictures, columns, width, height]) => {
      const canvas = document.createElement('canvas');
      canvas.width = columns * width;
      canvas.height = Math.ceil(pictures.length / columns) * height;
      const context = canvas.getContext('2d');
      Object.assign(context, {
        fillStyle: '#fff',
        font: '600 12px sans-serif',
        imageSmoothingQuality: 'high',
      });
      context.fillRect(0, 0, canvas.width, canvas.height);
      context.fillStyle = '#222';
      for (const [at, [heading, { png }]] of pictures.entries()) {
        const image = await createImageBitmap(
          await (await fetch(`data:image/png;base64,${png}`)).blob(),
        );
        const [x, y] = [(at % columns) * width + 4, Math.floor(at / columns) * height];
        const scale = Math.min((width - 8) / image.width, (height - 28) / image.height);
        context.fillText(heading, x, y + 18, width - 8);
        context.drawImage(image, x, y + 24, image.width * scale, image.height * scale);
      }
      return canvas.toDataURL('image/jpeg', 0.88).split(',')[1];
    },
    [Object.entries(pictures), COLUMNS, WIDTH, HEIGHT],
  );
}

const isDefaultBlue = (r, g, b) => Math.abs(r - 31) + Math.abs(g - 119) + Math.abs(b - 180) < 12;
const isOrange = (r, g, b) => Math.abs(r - 242) + Math.abs(g - 142) + Math.abs(b - 44) < 12;
const isRed = (r, g, b) => Math.abs(r - 225) + Math.abs(g - 87) + Math.abs(b - 89) < 12;
const isVivid = (r, g, b) => Math.max(r, g, b) - Math.min(r, g, b) > 60;
const DOT = Math.PI * 3.4 ** 2;

/** What a picture's text must say, and between what numbers its pixels of a colour must come to. */
const EXPECTED = {
  'Which airports are busy, and which are late?': [
    /Size shows flights.*of 229 rows out of sight/,
    isVivid,
    5000,
    30_000,
  ],
  'Where are postcodes dense?': [/\d{3} of 42,049 rows out of sight/, isVivid, 8000, 90_000],
  'Which counties have high unemployment?': [/rate.*out of sight/, isVivid, 60_000, 200_000],
  'Which countries are rich?': [/income \(log\)/, isVivid, 20_000, 150_000],
  'Which air routes are busiest?': [/Width shows count/, isVivid, 1000, 60_000],
  'Which London borough is which?': [/33, named on the map/],
  'Where are postcodes dense, in hexagons?': [/count \(log\)/, isVivid, 40_000, 200_000],
  'Unemployment by county, with Alaska and Hawaii': [
    /^Unemployment rate\.(?!.*out of sight)/,
    isVivid,
    40_000,
    200_000,
  ],
  'Postcodes for each pixel': [/rows per cell \(log\)/, isVivid, 30_000, 200_000],
  'Categories that are colour words': [/6 rows/, isOrange, 20_000, Infinity],
  'Two geometry columns': [/2 rows/, isDefaultBlue, 80_000, Infinity],
  'Longitudes from 0 to 360': [/3 rows in \/layer\.$/, isDefaultBlue, 2.6 * DOT, 5 * DOT],
  'Shapes with a height': [/3 rows/, isDefaultBlue, 40_000, Infinity],
  'Mostly zeros': [/\(0, 1, 2, 5, 20, 100, 900\)/],
  'Size by a large number': [/Size shows population/, isDefaultBlue, 5000, 9000],
  'Size by a signed number': [/below 0/, isRed, 2000, 4000],
  'Colours after filtering': [/\(rail, tram\)/, isRed, 400, 700],
  'Geometry as text': [/2 rows/, isDefaultBlue, 1.4 * DOT, 4 * DOT],
  'A few integer labels': [/\(-1, 0, 1, 2, 3, 4\)\.$/],
};

test('the gallery draws every question with its defaults', async ({ notebook, page }) => {
  test.setTimeout(900_000);
  await notebook.openExample('gallery');
  await notebook.runAll();
  let pictures;
  const count = async () => Object.keys((pictures = picturesIn(await notebook.save()))).length;
  await expect.poll(count, { timeout: 300_000, intervals: [2000] }).toBe(36);
  if (process.env.GRAPHCELL_SHEET)
    writeFileSync(
      process.env.GRAPHCELL_SHEET,
      Buffer.from(await contactSheet(page, pictures), 'base64'),
    );
  for (const [heading, [text, color, least, most]] of Object.entries(EXPECTED)) {
    expect.soft(pictures[heading].text, heading).toMatch(text);
    if (!color) continue;
    const pixels = await countPixels(page, pictures[heading].png, color);
    expect.soft(pixels > least && pixels < most, `${heading}: ${pixels} pixels`).toBe(true);
  }
});
