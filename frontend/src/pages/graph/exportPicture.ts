// Saves the drawing as it is shown, but whole, and standing on its own.
import { saveFile } from '@/api'

const padding = 20
/** Browsers refuse much larger canvases. */
const largestSide = 8192

const shapeProperties = ['fill', 'fill-opacity', 'stroke', 'stroke-opacity', 'stroke-width', 'stroke-dasharray', 'stroke-linejoin']
const properties: Record<string, string[] | undefined> = {
  g: ['opacity'], path: shapeProperties, rect: shapeProperties, text: ['fill', 'font-size', 'font-weight', 'text-anchor'],
}

function standalone(picture: SVGSVGElement): { text: string; width: number; height: number } {
  const drawing = picture.firstElementChild as SVGGElement
  // The file has all its detail at any zoom.
  const shownAs = drawing.classList.value
  drawing.classList.remove('distant')
  const copy = drawing.cloneNode(true) as SVGGElement
  const originals = drawing.querySelectorAll('*')
  copy.querySelectorAll('*').forEach((element, index) => {
    const style = getComputedStyle(originals[index] ?? element)
    if (style.display === 'none') element.remove()
    for (const name of element.getAttributeNames()) if (/^(class|id|role|aria-.*)$/.test(name)) element.removeAttribute(name)
    for (const name of properties[element.tagName] ?? []) element.setAttribute(name, style.getPropertyValue(name))
    if (element.tagName === 'text') element.setAttribute('font-family', style.fontFamily.includes('mono') ? 'JetBrains Mono, Menlo, Consolas, monospace' : 'Inter, Helvetica, Arial, sans-serif')
  })
  const box = drawing.getBBox()
  drawing.classList.value = shownAs
  const area = { x: Math.floor(box.x - padding), y: Math.floor(box.y - padding), width: Math.ceil(box.width + 2 * padding), height: Math.ceil(box.height + 2 * padding) }
  const create = (name: string, attributes: Record<string, string | number>): Element => {
    const element = document.createElementNS('http://www.w3.org/2000/svg', name)
    for (const [attribute, value] of Object.entries(attributes)) element.setAttribute(attribute, String(value))
    return element
  }
  const svg = create('svg', { width: area.width, height: area.height, viewBox: Object.values(area).join(' ') })
  svg.append(create('rect', { ...area, fill: getComputedStyle(picture).getPropertyValue('--canvas').trim() }), ...copy.childNodes)
  // eslint-disable-next-line no-control-regex -- XML cannot hold these, and a name may.
  return { text: new XMLSerializer().serializeToString(svg).replace(/[\0-\x08\x0b\x0c\x0e-\x1f]/g, ' '), width: area.width, height: area.height }
}

export function exportSVG(picture: SVGSVGElement, name: string): Promise<boolean> {
  return saveFile(`${name}.svg`, standalone(picture).text)
}

export async function exportPNG(picture: SVGSVGElement, name: string): Promise<boolean> {
  const { text, width, height } = standalone(picture)
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(text)}` })
  await image.decode()
  const scale = Math.min(2, largestSide / Math.max(width, height))
  const canvas = Object.assign(document.createElement('canvas'), { width: width * scale, height: height * scale })
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height)
  const png = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve))
  if (!png) throw new Error('The picture is too large for a PNG. Export it as SVG.')
  return saveFile(`${name}.png`, png)
}
