// The steps of a path that breaks a constraint, as rows of a table.
import type { pctl, policy } from '@/api'
import { Readings } from '@/graph'
import { formatNumber, Tag, type Column } from '@/ui'

export interface PathRow {
  number: number
  /** The step that leads here; the start has none. */
  before: pctl.Step | undefined
  values: policy.Reading[]
  changes: policy.Reading[]
  repeats: boolean
}

const readingsOf = (valuation: string): policy.Reading[] => valuation.split(', ').map((pair) => pair.split('=')).map(([name = '', value = '']) => ({ name, value }))

export function rowsOf({ steps, loop }: pctl.Path): PathRow[] {
  return steps.map(({ valuation }, number) => {
    const [before, values] = [steps[number - 1], readingsOf(valuation)]
    const earlier = new Map(readingsOf(before?.valuation ?? '').map(({ name, value }) => [name, value]))
    return { number, before, values, changes: values.filter(({ name, value }) => earlier.get(name) !== value), repeats: number > (loop ?? Infinity) }
  })
}

export const pathColumns: Column<PathRow>[] = [
  { title: 'Step', width: 50, cell: ({ number }) => number || '' },
  { title: 'Action', cell: ({ before, repeats }) => (before ? <><span className="mono">{before.action || '–'}</span> {repeats && <Tag tone="warn">Repeats</Tag>}</> : <span className="muted">Start</span>) },
  { title: 'Probability', align: 'right', cell: ({ before }) => before && formatNumber(before.probability) },
  { title: 'What changes', cell: ({ changes }) => <Readings list={changes} none="Nothing" /> },
]
