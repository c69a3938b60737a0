// A trace as the lanes of a timing diagram.
import type { artefact, ide } from '@/api'

/** The value of a signal from one step to before another. It grows by the slope in each. */
export interface Segment {
  from: number
  to: number
  value: number
  slope: number
  /** It lies outside its range, or differs from the reference. */
  wrong: boolean
}

export interface Signal {
  role: 'input' | 'state' | 'memory' | 'output' | 'recorded'
  variable: artefact.Variable
  /** There is a gap where an output is not commanded. */
  segments: Segment[]
}

export const showValue = ({ names }: artefact.Variable, value: number): string => names?.[value] ?? String(value)

export function valueAt({ segments }: Signal, step: number): number | undefined {
  const segment = segments.find(({ from, to }) => from <= step && step < to)
  return segment && segment.value + segment.slope * (step - segment.from)
}

function signalOf(role: Signal['role'], variable: artefact.Variable, steps: ide.TraceStep[], valueOf: (step: ide.TraceStep) => number | undefined): Signal {
  const segments: Segment[] = []
  for (const step of steps) {
    const value = valueOf(step)
    if (value === undefined) continue
    const slope = role === 'memory' ? (step.slopes[variable.name] ?? 0) : 0
    const wrong = (role === 'input' ? step.out_of_range : role === 'recorded' ? step.differs : []).includes(variable.name)
    const last = segments.at(-1)
    if (last?.to === step.first && last.value === value && last.slope === 0 && slope === 0 && last.wrong === wrong) last.to += step.times
    else segments.push({ from: step.first, to: step.first + step.times, value, slope, wrong })
  }
  return { role, variable, segments }
}

export function signalsOf(graph: ide.Graph, { steps, compared }: ide.Trace): Signal[] {
  const ids = [...new Set(steps.map(({ to }) => to))]
  const phases = new Map(graph.states.filter(({ id }) => ids.includes(id)).map(({ id, phases: own }) => [id, own]))
  const state = { name: 'state', min: 0, max: Infinity, names: Object.fromEntries(ids.entries()) }
  return [
    ...graph.inputs.map((variable) => signalOf('input', variable, steps, ({ input }) => (typeof input === 'string' ? undefined : input[variable.name]))),
    ...graph.factors.map((variable) => signalOf('state', variable, steps, ({ to }) => phases.get(to)?.find(({ factor }) => factor === variable.name)?.value)),
    ...(graph.factors.length === 0 ? [signalOf('state', state, steps, ({ to }) => ids.indexOf(to))] : []),
    ...graph.memory.map((variable) => signalOf('memory', variable, steps, ({ values }) => values[variable.name])),
    ...graph.outputs.flatMap((variable) => [
      signalOf('output', variable, steps, ({ values }) => values[variable.name]),
      ...(compared.includes(variable.name) ? [signalOf('recorded', variable, steps, ({ recorded }) => recorded[variable.name])] : []),
    ]),
  ]
}

/** Some inputs as a trace that surety replay reads. */
export function traceFile({ inputs }: ide.Graph, steps: Pick<ide.Hold, 'input' | 'times'>[]): string {
  const rowOf = (input: artefact.Symbol): string => `${inputs.map(({ name }) => (typeof input === 'string' ? input : input[name])).join()}\n`
  return `${inputs.map(({ name }) => name).join()}\n${steps.map(({ input, times }) => rowOf(input).repeat(times)).join('')}`
}
