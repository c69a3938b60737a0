import type { ReactNode } from 'react'
import type { ide } from '@/api'
import type { Tone } from '@/ui'

export interface PhaseLook {
  /** What the phase means, for the legend. */
  meaning: string
  tone: Tone
  /** A path around the origin, ten pixels across. */
  shape: string
  hollow?: boolean
}

const circle = 'M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0'
const diamond = 'M0-5 5 0 0 5-5 0Z'
const resting: PhaseLook = { meaning: 'No hazard detected', tone: 'neutral', shape: circle, hollow: true }
const initial: PhaseLook = { ...resting, meaning: 'As at the start' }
const other: PhaseLook = { meaning: 'Another phase', tone: 'accent', shape: circle }

// The phases of the paper and of risk models, by their usual names.
const looks: [RegExp, PhaseLook][] = [
  [/^inact(ive)?$/i, resting],
  [/^act(ive|ivated)?$/i, { meaning: 'Hazard detected', tone: 'warn', shape: 'M0-4.8 5.2 4.2H-5.2Z' }],
  [/^(mit\d+|mitigating)$/i, { meaning: 'Being mitigated', tone: 'accent', shape: diamond }],
  [/^mit(igated)?$/i, { meaning: 'Mitigated', tone: 'pass', shape: 'M-4-4H4V4H-4Z' }],
  [/^res(um(e|ing))?$/i, { meaning: 'Resuming', tone: 'accent', shape: 'M-3.5-4.2 4.2 0-3.5 4.2Z', hollow: true }],
  [/^mis(hap)?$/i, { meaning: 'Mishap', tone: 'fail', shape: 'M-4-4 4 4M4-4-4 4', hollow: true }],
]

export const phaseLooks = [initial, ...looks.map(([, look]) => look), other]

/** Gives the phases of a graph their looks. Of one with an unknown name, it only tells whether it is the initial one. */
export function phaseLooksOf(graph: ide.Graph): (phase: ide.GraphPhase) => PhaseLook {
  const start = new Map(graph.states.find(({ id }) => id === graph.initial)?.phases.map(({ factor, value }) => [factor, value]))
  return ({ factor, name, value }) => looks.find(([pattern]) => pattern.test(name))?.[1] ?? (start.get(factor) === value ? initial : other)
}

export function PhaseShape({ look, x = 0, y = 0 }: { look: PhaseLook; x?: number; y?: number }): ReactNode {
  return <path className={look.hollow ? 'graph-shape hollow' : 'graph-shape'} d={look.shape} transform={`translate(${x} ${y})`} />
}

export function PhaseTag({ look, children }: { look: PhaseLook; children: ReactNode }): ReactNode {
  return (
    <span className={`tag tone-${look.tone}`}>
      <svg width={12} height={12} viewBox="-6 -6 12 12" aria-hidden><PhaseShape look={look} /></svg>
      {children}
    </span>
  )
}

/** A state's phases in the flow of text. */
export function Phases({ graph, state }: { graph: ide.Graph; state: ide.GraphState | undefined }): ReactNode {
  const lookOf = phaseLooksOf(graph)
  const phases = state?.phases ?? []
  return phases.length > 0 && (
    <span className="graph-tags">
      {phases.map((phase) => <PhaseTag key={phase.factor} look={lookOf(phase)}>{phase.factor} {phase.name}</PhaseTag>)}
    </span>
  )
}
