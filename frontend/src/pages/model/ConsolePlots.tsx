// The answers of the console that are more than one value: a Pareto front and an experiment.
import { useState, type ReactNode } from 'react'
import type { ide, pctl } from '@/api'
import { formatCount, formatNumber, Loading, plural, Select, sentence, Shortened, Table, type Column } from '@/ui'
import { Value } from './ConsoleValue'
import { mostSeries, Plot, type Series } from './Plot'

function Values<Row>({ rows, columns }: { rows: Row[]; columns: Column<Row>[] }): ReactNode {
  return (
    <details className="plot-values">
      <summary className="small">Values</summary>
      <Shortened list={rows} length={100}>{(some) => <Table label="Values" rows={some} rowKey={(_, index) => String(index)} columns={columns} />}</Shortened>
    </details>
  )
}

/** What is known of the deployable policies. There is none of it for a front on the closed loop. */
export type Comparison = { state: 'searching' } | { state: 'found'; found: ide.Deployable } | { state: 'missing'; why: string }

const titleOf = (axis: pctl.Axis | undefined): string => axis?.property ?? ''
const isNear = (a: number[], b: number[] = []): boolean => a.every((value, at) => Math.abs(value - (b[at] ?? NaN)) <= 1e-5 * Math.abs(value))

export function FrontPlot({ front: { axes, corners }, comparison }: { front: pctl.Front; comparison?: Comparison }): ReactNode {
  const found = comparison?.state === 'found' ? comparison.found : undefined
  const sighted = found?.full_sight?.corners ?? []
  const differs = sighted.length > 0 && (sighted.length !== corners.length || sighted.some((corner, at) => !isNear(corner, corners[at])))
  const series: Series[] = [
    { name: 'Ideal', points: corners, line: true },
    ...(differs ? [{ name: 'Perfect sensors', points: sighted, line: true }] : []),
    ...(found?.policies.length ? [{ name: 'Deployable', points: found.policies, line: false }] : []),
  ]
  const rows = series.flatMap(({ name, points }) => points.map((point) => ({ name, point })))
  return (
    <>
      <Plot across={titleOf(axes[0])} up={titleOf(axes[1])} series={series} />
      <div className="stack tight small muted">
        <p><strong>Ideal</strong> is PRISM&apos;s front. Its strategy sees every variable, remembers the run, tosses coins, and makes {comparison ? "the environment's choices too" : 'the choices that the policy leaves to the environment'}.</p>
        {differs && <p><strong>Perfect sensors</strong> is the same, but the environment chooses at random.</p>}
        {found && found.policies.length > 0 && (
          <p>
            <strong>Deployable</strong> are the best policies of this design that see only the monitored variables and meet the project&apos;s constraints, with an environment that chooses at random.
            Their gap to the nearest front is the cost of the sensors, of those constraints, and of having no coins and no more memory.
            {!found.proved && ' The search used up its budget, so there may be better ones.'}
          </p>
        )}
        {found?.policies.length === 0 && <p>No deployable policy {found.proved ? 'exists' : 'was found'} in this design{found.reason ? `. ${sentence(found.reason)}` : ' that has finite values.'}</p>}
        {comparison?.state === 'missing' && <p>The deployable policies are not shown. {sentence(comparison.why)}</p>}
        {comparison?.state === 'searching' && <Loading>Searching the deployable policies…</Loading>}
      </div>
      <Values
        rows={rows}
        columns={[{ title: 'Front', cell: ({ name }) => name }, ...axes.map((axis, at): Column<(typeof rows)[number]> => ({ title: `${'xy'[at]}: ${titleOf(axis)}`, align: 'right', cell: ({ point }) => formatNumber(point[at], 7) }))]}
      />
    </>
  )
}

function heightOf({ value }: ide.ExperimentPoint): number {
  if (value?.kind === 'boolean') return Number(Boolean(value.bool))
  return value?.kind === 'number' ? (value.number ?? 0) : NaN
}

export function ExperimentPlot({ property, experiment: { axes, points } }: { property: string; experiment: ide.Experiment }): ReactNode {
  const longest = axes.reduce((a, b) => (b.values.length > a.values.length ? b : a))
  const [across, setAcross] = useState(longest.name)
  const at = axes.findIndex(({ name }) => name === across)
  const lines = new Map<string, Series>()
  for (const point of points) {
    const name = axes.flatMap((axis, index) => (index === at ? [] : `${axis.name}=${point.at[index]}`)).join(', ') || property
    if (!lines.has(name)) lines.set(name, { name, points: [], line: true })
    lines.get(name)?.points.push([Number(point.at[at]), heightOf(point)])
  }
  const missing = points.filter((point) => Number.isNaN(heightOf(point))).length
  const isTruth = points.some(({ value }) => value?.kind === 'boolean')
  return (
    <>
      {axes.length > 1 && <label className="row muted">Across <Select value={across} options={axes.map(({ name }) => ({ value: name, label: name }))} onChange={setAcross} /></label>}
      {missing < points.length && (
        <Plot across={across} up={isTruth ? '1 for true, 0 for false' : property} series={[...lines.values()].slice(0, mostSeries)} whole={axes[at]?.values.every((value) => Number.isInteger(Number(value)))} />
      )}
      {lines.size > mostSeries && <p className="small muted">The plot shows the first {mostSeries} of {formatCount(lines.size)} lines. Values lists them all.</p>}
      {missing > 0 && <p className="small toned tone-warn">{plural(missing, 'combination has', 'combinations have')} no finite number to plot. See Values.</p>}
      <Values
        rows={points}
        columns={[
          ...axes.map(({ name }, index): Column<ide.ExperimentPoint> => ({ title: name, cell: (point) => point.at[index] })),
          { title: 'Result', cell: ({ value, error }) => (value ? <Value value={value} outdated /> : <span className="toned tone-warn">Not evaluated: {error}</span>) },
        ]}
      />
    </>
  )
}
