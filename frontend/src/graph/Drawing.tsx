// Paints a figure where Graphviz has placed it.
import { memo, type ReactNode } from 'react'
import type { graph as layout, ide } from '@/api'
import { classes, type Tone } from '@/ui'
import { cellGap, cellHeight, edgeName, rowHeight, shorten, textWidth, type Bundle, type CaptionedState, type Figure } from './figure'
import { PhaseShape, phaseLooksOf, type PhaseLook } from './phases'
import { showEffect } from './Reaction'
import { markOf, type Item, type Mark, type Marks, type Selection } from './types'
import { showReadings } from './values'

/** A figure with its places. */
export interface Scene {
  graph: ide.Graph
  figure: Figure
  arrangement: layout.Arrangement
  /** How many neighbours of each state are left out. */
  leftOut: Map<string, number>
}

export interface Emphasis {
  selection?: Selection
  /** The edges taken, in order, each with the number of its step. */
  path?: { edge: string; step: number }[]
  /** The state that a walk has reached. */
  current?: string | null
  marks?: Marks
  /** If given, everything else fades. */
  matches?: { states: Set<string>; edges: Set<string> } | null
}

const elementId = (prefix: string, { kind, id }: Item): string => `${prefix}${kind}-${id.replace(/[^a-z0-9]/gi, (character) => `_${character.charCodeAt(0)}_`)}`

/** The id of the element that stands for an item, if it is drawn. */
export function elementOf(prefix: string, { figure }: Scene, item: Item): string | undefined {
  const shown = item.kind === 'state' ? figure.states.find(({ id }) => id === item.id) : figure.bundles.flatMap(({ rows }) => rows).find(({ edges }) => edges.some(({ id }) => id === item.id))?.edges[0]
  return shown && elementId(prefix, { kind: item.kind, id: shown.id })
}

const urgency: Tone[] = ['fail', 'warn', 'accent', 'pass', 'neutral']

function mostUrgent(marks: (Mark | undefined)[]): Mark | undefined {
  return marks.filter((mark) => mark !== undefined).sort((a, b) => urgency.indexOf(a.tone) - urgency.indexOf(b.tone))[0]
}

const markClasses = (mark: Mark | undefined): string => classes(mark && !mark.quiet && `marked tone-${mark.tone}`, mark?.dashed && 'dashed')

/** It grows from x to the right, or to the left. */
function Badge({ text, tone, x, y, leftwards, solid }: { text: string; tone: Tone; x: number; y: number; leftwards?: boolean; solid?: boolean }): ReactNode {
  const width = Math.max(17, textWidth(text, 10.5) + 9)
  const left = leftwards ? x - width : x
  return (
    <g className={classes('graph-badge', `tone-${tone}`, solid && 'solid')}>
      <rect x={left} y={y - 8.5} width={width} height={17} rx={8.5} />
      <text x={left + width / 2} y={y + 3.7}>{text}</text>
    </g>
  )
}

function Line({ route: { curves, tip } }: { route: layout.Route }): ReactNode {
  const spell = (points: layout.Point[]): string => points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join(' ')
  const way = curves.map((curve, index) => `${index === 0 ? 'M' : 'L'}${spell(curve.slice(0, 1))}C${spell(curve.slice(1))}`).join('')
  const end = curves.at(-1)?.at(-1) ?? tip
  const angle = (Math.atan2(tip.y - end.y, tip.x - end.x) * 180) / Math.PI
  return (
    <>
      <path className="graph-reach" d={way} />
      <path className="graph-way" d={way} />
      <path className="graph-head" d="M0 0-9 3.8-7.5 0-9-3.8Z" transform={`translate(${spell([tip])}) rotate(${angle.toFixed(1)})`} />
    </>
  )
}

interface Context extends Emphasis {
  prefix: string
  scene: Scene
  lookOf: (phase: ide.GraphPhase) => PhaseLook
  /** The steps of the path that take each edge, counted from 1. */
  steps: Map<string, number[]>
  /** The states at either end of an edge that was searched for. */
  ends: Set<string>
}

/** How some edges that share a line or a row stand out. */
function emphasisOf(edges: ide.GraphEdge[], { selection, marks, matches, steps }: Context): { selected: boolean; taken: number[]; mark?: Mark; className: string } {
  const selected = selection?.kind === 'edge' && edges.some(({ id }) => id === selection.id)
  const near = selection?.kind === 'state' && edges.some(({ from, to }) => from === selection.id || to === selection.id)
  const taken = edges.flatMap(({ id }) => steps.get(id) ?? []).sort((a, b) => a - b)
  const each = edges.map(({ id }) => markOf(marks, { kind: 'edge', id }))
  const urgent = mostUrgent(each)
  const mark = urgent?.quiet && each.includes(undefined) ? undefined : urgent && { ...urgent, dashed: each.every((one) => one?.dashed) }
  const faded = matches && !edges.some(({ id }) => matches.edges.has(id))
  return { selected, taken, mark, className: classes(selected && 'selected', near && 'near', taken.length > 0 && 'taken', faded && 'faded', edges.every(({ beyond }) => beyond) && 'beyond', markClasses(mark)) }
}

/** The numbers of some steps, or only the last where they would cover the state beside a label. */
function stepsOf(taken: number[]): string {
  const all = taken.length > 2 ? `${taken[0]}…${taken.at(-1)}` : taken.join(', ')
  return all.length > 4 && taken.length > 1 ? `…${taken.at(-1)}` : all
}

function Label({ bundle: { rows, size }, at, context }: { bundle: Bundle; at: layout.Point; context: Context }): ReactNode {
  return (
    <g transform={`translate(${at.x - size.width / 2} ${at.y - size.height / 2})`}>
      <rect className="graph-backing" width={size.width} height={size.height} rx={rowHeight / 2} />
      {rows.map(({ text, edges }, index) => {
        const [edge] = edges
        const { selected, taken, mark, className } = emphasisOf(edges, context)
        const name = `${edges.length > 1 ? text : `Edge ${edge.id}, ${edgeName(edge)}`}, from ${edge.from} to ${edge.to}${edges.every(({ beyond }) => beyond) ? ', beyond the model' : ''}${mark ? `. ${mark.title}` : ''}`
        return (
          <g
            key={edge.id} id={elementId(context.prefix, { kind: 'edge', id: edge.id })} className={classes('graph-label', className)} transform={`translate(0 ${index * rowHeight})`}
            role="option" aria-selected={selected} aria-label={name} data-edge={edge.id}
          >
            <title>{edges.length > 1 ? name : `${name}\nWhen ${shorten(edge.guard, 300)}\nSends ${showEffect(edge)}`}</title>
            <rect width={size.width} height={rowHeight} rx={rowHeight / 2} />
            <text x={size.width / 2} y={14}>{text}</text>
            {taken.length > 0 && <Badge text={stepsOf(taken)} tone="accent" x={5} y={rowHeight / 2} leftwards solid />}
            {mark?.text && <Badge text={mark.text} tone={mark.tone} x={size.width - 5} y={rowHeight / 2} />}
          </g>
        )
      })}
    </g>
  )
}

function State({ state: { id, phases, beyond, caption }, at, context }: { state: CaptionedState; at: layout.Point; context: Context }): ReactNode {
  const { graph, figure, leftOut } = context.scene
  const { width, height, nameWidth, cellWidth, columns } = figure.card
  const item: Item = { kind: 'state', id }
  const mark = markOf(context.marks, item)
  const [selected, current, initial] = [context.selection?.kind === 'state' && context.selection.id === id, context.current === id, id === graph.initial]
  const hidden = leftOut.get(id) ?? 0
  const fault = id === graph.fault?.state
  const note = fault ? `sends ${shorten(showReadings(graph.fault?.command ?? []), Math.floor(width / 6) - 8)}` : initial ? 'start' : beyond && 'beyond'
  const middle = phases.length > 0 ? (nameWidth + 1) / 2 : width / 2
  const name = [caption ?? `State ${id}`, initial && 'initial', current && 'current', ...phases.map((phase) => `${phase.factor} ${phase.name}`), beyond && 'beyond the model', hidden > 0 && `${hidden} more neighbours`, mark?.title].filter(Boolean).join(', ')
  return (
    <g
      id={elementId(context.prefix, item)} transform={`translate(${at.x - width / 2} ${at.y - height / 2})`}
      className={classes('graph-state', selected && 'selected', current && 'current', initial && 'initial', beyond && 'beyond', fault && 'fault', context.matches?.states.has(id) === false && 'faded', context.ends.has(id) && 'touched', markClasses(mark))}
      role="option" aria-selected={selected} aria-label={name} data-state={id}
    >
      <title>{name}</title>
      {(selected || current) && <rect className="graph-halo" x={-5} y={-5} width={width + 10} height={height + 10} rx={14} />}
      <rect className="graph-card" width={width} height={height} rx={9} />
      <text className="graph-name" x={middle} y={height / 2 + (note ? -1 : 4.5)}>{shorten(caption ?? id)}</text>
      {note && <text className="graph-start" x={middle} y={height / 2 + 12}>{note}</text>}
      {phases.map((phase) => {
        const [look, place] = [context.lookOf(phase), graph.factors.findIndex((factor) => factor.name === phase.factor)]
        const [x, y] = [nameWidth + (place % columns) * (cellWidth + cellGap), cellGap + 1 + Math.floor(place / columns) * (cellHeight + cellGap)]
        const left = (cellWidth - textWidth(shorten(phase.factor), 11.5) - 14) / 2
        return (
          <g key={phase.factor} className={`graph-cell tone-${look.tone}`} transform={`translate(${x} ${y})`}>
            <rect width={cellWidth} height={cellHeight} rx={6} />
            <PhaseShape look={look} x={left + 5} y={11.5} />
            <g className="graph-from-afar" transform={`translate(${cellWidth / 2} ${cellHeight / 2}) scale(2.4)`}><PhaseShape look={look} /></g>
            <text className="graph-factor" x={left + 14} y={15.5}>{shorten(phase.factor)}</text>
            <text className="graph-phase" x={cellWidth / 2} y={29.5}>{shorten(phase.name)}</text>
          </g>
        )
      })}
      {mark?.text && <Badge text={mark.text} tone={mark.tone} x={width - 12} y={-2} />}
      {hidden > 0 && <Badge text={`+${hidden}`} tone="neutral" x={12} y={height + 2} leftwards />}
    </g>
  )
}

export const Drawing = memo(function Drawing(props: Emphasis & { prefix: string; scene: Scene }): ReactNode {
  const { graph, figure, arrangement } = props.scene
  const steps = new Map<string, number[]>()
  for (const { edge, step } of props.path ?? []) (steps.get(edge) ?? steps.set(edge, []).get(edge))?.push(step)
  const found = figure.bundles.filter(({ rows }) => rows.some(({ edges }) => edges.some(({ id }) => props.matches?.edges.has(id))))
  const context = { ...props, steps, ends: new Set(found.flatMap(({ from, to }) => [from, to])), lookOf: phaseLooksOf(graph) }
  return (
    <>
      <g aria-hidden>
        {arrangement.routes.map((route, index) => {
          const edges = figure.bundles[index]?.rows.flatMap((row) => row.edges) ?? []
          return <g key={index} className={classes('graph-line', emphasisOf(edges, context).className)} data-edge={edges[0]?.id}><Line route={route} /></g>
        })}
      </g>
      {arrangement.boxes.map((at, index) => figure.states[index] && <State key={index} state={figure.states[index]} at={at} context={context} />)}
      {arrangement.routes.map(({ label }, index) => figure.bundles[index] && <Label key={index} bundle={figure.bundles[index]} at={label} context={context} />)}
    </>
  )
})
