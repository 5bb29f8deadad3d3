import { element, toBase64Png } from '../view';

/** Pictures are for pages and papers, so they are dark on white whatever the theme. */
const PICTURE_STYLE =
  'color:#1a1a1a;background:#fff;font:12px system-ui,sans-serif;--plot-background:#fff';
const SHARPNESS = 2;

export interface SvgPicture {
  readonly address: string;
  readonly width: number;
  readonly height: number;
}

/** A chart as an SVG file. One with an HTML legend or caption is wrapped whole. */
export function toSvg(chart: Element, width: number): SvgPicture {
  const copy = chart.cloneNode(true) as Element;
  for (const tip of copy.querySelectorAll('[aria-label="tip"]')) tip.remove();
  const stage = document.body.appendChild(element('div'));
  stage.style.cssText = `position:fixed;left:-20000px;top:0;width:${width}px;${PICTURE_STYLE}`;
  if (copy instanceof HTMLElement) copy.style.margin = '0';
  stage.append(copy);
  const box = copy.getBoundingClientRect();
  const size = {
    width: Math.max(1, Math.ceil(box.width)),
    height: Math.max(1, Math.ceil(box.height)),
  };
  stage.remove();
  // Drawing programs know no CSS variables, and no background but a shape.
  for (const paint of ['fill', 'stroke'])
    for (const shape of copy.querySelectorAll(`[${paint}="var(--plot-background)"]`))
      shape.setAttribute(paint, '#fff');
  const ground = '<rect width="100%" height="100%" fill="#fff"/>';
  const inner = new XMLSerializer().serializeToString(copy);
  const body =
    copy instanceof SVGSVGElement
      ? inner
      : `<foreignObject width="100%" height="100%">${inner}</foreignObject>`;
  // XML allows no control characters, and a label may hold one.
  const text =
    `<svg xmlns="http://www.w3.org/2000/svg" width="${size.width}" height="${size.height}" style="${PICTURE_STYLE}">${ground}${body}</svg>`.replace(
      /[^\P{Cc}\n\t]|\p{Cs}/gu,
      ' ',
    );
  return { ...size, address: `data:image/svg+xml;charset=utf-8,${encodeURIComponent(text)}` };
}

export async function toImage({ address }: SvgPicture): Promise<HTMLImageElement> {
  const image = new Image();
  await new Promise((resolve, reject) =>
    Object.assign(image, {
      onload: resolve,
      onerror: () => reject(new Error('The chart is not valid SVG.')),
      src: address,
    }),
  );
  return image;
}

export async function toPng(picture: SvgPicture, scale = 1): Promise<string> {
  const [{ width, height }, image] = [picture, await toImage(picture)];
  const canvas = Object.assign(element('canvas'), {
    width: width * SHARPNESS * scale,
    height: height * SHARPNESS * scale,
  });
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return toBase64Png(canvas);
}
