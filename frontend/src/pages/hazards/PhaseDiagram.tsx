import { useId, type ReactNode } from 'react'
import type { editor, ide } from '@/api'
import { classes, type Tone } from '@/ui'
import { modesOf } from './model'

// The phases lie on a ring: out along the top, and back along the bottom.
const box = { width: 104, height: 42 }
const [left, middle, right] = [53, 270, 487]
const [top, centre, bottom] = [44, 126, 208]

const phases = {
  inact: { title: 'Inactive', tone: 'neutral', x: left, y: top },
  act: { title: 'Detected', tone: 'warn', x: middle, y: top },
  mit1: { title: 'Mode set', tone: 'accent', x: right, y: top },
  mit2: { title: 'Mitigating', tone: 'accent', x: right, y: bottom },
  mit: { title: 'Mitigated', tone: 'pass', x: middle, y: bottom },
  res: { title: 'Resuming', tone: 'accent', x: left, y: bottom },
  mis: { title: 'Mishap', tone: 'fail', x: middle, y: centre },
} satisfies Record<string, { title: string; tone: Tone; x: number; y: number }>

type Phase = keyof typeof phases

interface Step {
  from: Phase
  to: Phase
  what: string
  names: string[]
}

function stepsOf(hazards: ide.Hazards, factor: editor.Factor): Step[] {
  const [mitigations, resumptions] = [modesOf(hazards, factor.mitigations), modesOf(hazards, factor.resumptions)]
  const distinct = (names: string[]): string[] => [...new Set(names.filter(Boolean))]
  const mitigating: Step[] = [
    { from: 'inact', to: 'act', what: 'detect', names: distinct([factor.detector]) },
    { from: 'act', to: 'mit1', what: 'restrict mode', names: distinct(mitigations.map((mode) => mode.safety_mode)) },
    { from: 'mit1', to: 'mit2', what: 'restrict activity', names: distinct(mitigations.map((mode) => mode.activity)) },
    { from: 'mit2', to: 'mit', what: 'cause is gone', names: distinct(mitigations.map((mode) => mode.cause)) },
  ]
  const resuming: Step[] = [
    { from: 'mit', to: 'res', what: 'release mode', names: distinct(resumptions.map((mode) => mode.safety_mode)) },
    { from: 'res', to: 'inact', what: 'release activity', names: distinct(resumptions.map((mode) => mode.activity)) },
  ]
  return mitigations.length === 0 ? [] : resumptions.length === 0 ? mitigating : [...mitigating, ...resuming]
}

const [mostNames, longestName, lineHeight] = [3, 15, 13]

function shortened(names: string[]): string[] {
  const shown = names.length > mostNames ? [...names.slice(0, mostNames - 1), `${names.length - mostNames + 1} more`] : names
  return shown.map((name) => (name.length > longestName ? `${name.slice(0, longestName - 1)}…` : name))
}

function Arrow({ step, marker }: { step: Step; marker: string }): ReactNode {
  const [from, to] = [phases[step.from], phases[step.to]]
  const [dx, dy] = [(Math.sign(to.x - from.x) * box.width) / 2, (Math.sign(to.y - from.y) * box.height) / 2]
  const names = shortened(step.names)
  const inward = from.x === left ? 1 : -1
  const label = dy === 0
    ? { x: (from.x + to.x) / 2, y: from.y - 7, gap: 21, anchor: 'middle' as const }
    : { x: from.x + 8 * inward, y: centre + 4 - (names.length * lineHeight) / 2, gap: lineHeight + 1, anchor: inward > 0 ? ('start' as const) : ('end' as const) }
  return (
    <g textAnchor={label.anchor}>
      <title>{[step.what, ...step.names].join('\n')}</title>
      <path className="hazards-arrow" d={`M${from.x + dx} ${from.y + dy}L${to.x - dx} ${to.y - dy}`} markerEnd={marker} />
      <text className="hazards-step" x={label.x} y={label.y}>{step.what}</text>
      {names.map((name, index) => <text key={index} className="hazards-name" x={label.x} y={label.y + label.gap + index * lineHeight}>{name}</text>)}
    </g>
  )
}

/** The phases that a factor goes through, and what its options do between them. */
export function PhaseDiagram({ hazards, factor }: { hazards: ide.Hazards; factor: editor.Factor }): ReactNode {
  const id = useId()
  const { name, probability } = factor.fields
  const steps = stepsOf(hazards, factor)
  const reached = new Set<Phase>(['inact', ...steps.map((step) => step.to), ...(probability ? (['mis'] as const) : [])])
  const told = steps.map((step) => `From ${phases[step.from].title} to ${phases[step.to].title}: ${[step.what, ...step.names].join(', ')}.`)
  return (
    <figure className="stack tight">
      <svg className="hazards-phases" viewBox="0 18 540 238" role="img" aria-label={[`The phases of ${name}.`, ...told].join(' ')}>
        <marker id={id} className="hazards-tip" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0L8 4L0 8z" /></marker>
        {steps.map((step) => <Arrow key={step.from} step={step} marker={`url(#${id})`} />)}
        {probability && (['act', 'mit', 'inact', 'mit2'] as const).filter((phase) => reached.has(phase)).map((phase) => {
          const { x, y } = phases[phase]
          const [dx, dy] = [(Math.sign(middle - x) * (box.width - 6)) / 2, (Math.sign(centre - y) * box.height) / 2]
          // A diagonal ends at the side of the box, clear of the labels.
          return <path key={phase} className="hazards-arrow mishap" d={`M${x + dx} ${y + dy}L${middle - dx * 1.06} ${dx ? centre : centre - dy}`} markerEnd={`url(#${id})`} />
        })}
        {Object.entries(phases).map(([phase, { title, tone, x, y }]) => (
          <g key={phase} className={classes('hazards-phase', reached.has(phase as Phase) ? `tone-${tone}` : 'tone-neutral unreached')} textAnchor="middle">
            <rect x={x - box.width / 2} y={y - box.height / 2} {...box} rx="8" />
            <text x={x} y={y - 2}>{title}</text>
            <text className="hazards-name" x={x} y={y + 13}>{phase}</text>
          </g>
        ))}
      </svg>
      <figcaption className="muted small">
        {steps.length === 0 ? 'Without a mitigation, the controller never leaves the first phase. ' : 'A new detection leads back from Mitigated and Resuming. '}
        {probability && 'A mishap can happen in any phase while the hazard lasts.'}
      </figcaption>
    </figure>
  )
}
