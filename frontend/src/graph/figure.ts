// Turns a graph into boxes and arrows. Sizes come from the texts alone, not
// from the browser's fonts, so the layout is the same on every machine.
import type { graph as layout, ide } from '@/api'

export type Labels = 'actions' | 'hashes'

/** The parallel edges between two states, which share an arrow. */
export interface Bundle {
  from: string
  to: string
  rows: Row[]
  size: layout.Size
}

/** A line of a bundle's label. The last may stand for several edges. */
export interface Row {
  text: string
  edges: [ide.GraphEdge, ...ide.GraphEdge[]]
}

/** The measures of a state's box: its name at the left, then a cell for each factor. */
export interface Card extends layout.Size {
  nameWidth: number
  cellWidth: number
  columns: number
}

/** A box that stands for several states has a caption in place of its id. */
export type CaptionedState = ide.GraphState & { caption?: string }

export interface Figure {
  /** The initial state comes first. */
  states: CaptionedState[]
  bundles: Bundle[]
  card: Card
  sketch: layout.Sketch
}

export const rowHeight = 20
export const cellHeight = 36
export const cellGap = 3
const maxRows = 4
const maxColumns = 3
const longestLabel = 40

export function shorten(text: string, length = 26): string {
  const characters = [...text]
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : text
}

/** A little more than the text's width in the interface's font, or in the monospaced one. */
export function textWidth(text: string, fontSize: number, mono = false): number {
  const ems = (character: string): number => {
    if (character >= '\u2e80') return 1.05
    if (mono) return 0.605
    return /[ijltfr., ]/.test(character) ? 0.36 : /[MWmw]/.test(character) ? 0.96 : /\p{Lu}/u.test(character) ? 0.72 : 0.62
  }
  return Math.ceil([...text].reduce((sum, character) => sum + ems(character), 0) * fontSize)
}

const largest = (numbers: number[], least: number): number => numbers.reduce((a, b) => Math.max(a, b), least)

function cardOf({ states, factors }: ide.Graph): Card {
  const nameWidth = largest(states.map(({ id, caption = id, beyond }: CaptionedState) => Math.max(textWidth(shorten(caption), 13) + 16, beyond ? 46 : 0)), 38)
  const texts = states.flatMap(({ phases }) => phases).flatMap(({ factor, name }) => [textWidth(shorten(factor), 11.5) + 14, textWidth(shorten(name), 11)])
  const cellWidth = largest(texts, 30) + 10
  const rows = Math.max(1, Math.ceil(factors.length / maxColumns))
  const columns = Math.ceil(factors.length / rows)
  return { nameWidth, cellWidth, columns, width: nameWidth + columns * (cellWidth + cellGap) + (columns > 0 ? 1 : 10), height: rows * (cellHeight + cellGap) + cellGap + 2 }
}

export function edgeName(edge: ide.GraphEdge): string {
  return edge.label
}

function rowsOf(edges: ide.GraphEdge[], labels: Labels): Row[] {
  const named = edges.length > maxRows ? maxRows - 1 : maxRows
  const rows = edges.slice(0, named).map((edge): Row => ({ text: shorten(edgeName(edge), longestLabel) + (labels === 'hashes' ? `:${edge.hashes}` : ''), edges: [edge] }))
  const [next, ...rest] = edges.slice(named)
  return next ? [...rows, { text: `+${rest.length + 1} more`, edges: [next, ...rest] }] : rows
}

export function figureOf(graph: ide.Graph, labels: Labels): Figure {
  const states = graph.states.toSorted((a, b) => Number(b.id === graph.initial) - Number(a.id === graph.initial))
  const index = new Map(states.map(({ id }, at) => [id, at]))
  const parallel = new Map<string, { from: string; to: string; edges: ide.GraphEdge[] }>()
  for (const edge of graph.edges) {
    const ends = `${index.get(edge.from)} ${index.get(edge.to)}`
    const group = parallel.get(ends) ?? { from: edge.from, to: edge.to, edges: [] }
    group.edges.push(edge)
    parallel.set(ends, group)
  }
  const bundles = [...parallel.values()].map(({ from, to, edges }): Bundle => {
    const rows = rowsOf(edges, labels)
    return { from, to, rows, size: { width: largest(rows.map(({ text }) => textWidth(text, 11.5, true)), 12) + 18, height: rows.length * rowHeight } }
  })
  const card = cardOf(graph)
  const sketch = {
    boxes: states.map(() => ({ width: card.width, height: card.height })),
    arrows: bundles.map(({ from, to, size }) => ({ from: index.get(from) ?? 0, to: index.get(to) ?? 0, label: size })),
  }
  return { states, bundles, card, sketch }
}
