import type { ReactNode } from 'react'
import { useCall, type ide, type policy } from '@/api'
import { GraphDifference } from '@/graph'
import { setParams, useParam } from '@/shell'
import { classes, Empty, formatCount, formatNumber, Loaded, Segmented, Select, Split, Table, Toolbar } from '@/ui'
import { Margin } from './Constraint'
import { objectiveQuantity, optionOf, withEquivalents, type FrontView } from './front'

export function Comparison({ front, first, second }: { front: FrontView; first: policy.Policy; second: policy.Policy | undefined }): ReactNode {
  const other = second ?? [...front.policies, ...withEquivalents(front.policies)].find(({ id }) => id !== first.id)
  if (!other) return <Empty title="Nothing to compare">The front has only one policy.</Empty>
  return <Pair front={front} pair={[first, other]} />
}

interface Side {
  chosen: policy.Policy
  loop: ide.FrontPolicy | undefined
}

interface Figure {
  name: string
  cell: (side: Side, other: Side) => ReactNode
}

function figuresOf(front: FrontView, { parameters }: policy.Policy): Figure[] {
  const count = (name: string, of: (loop: ide.FrontPolicy) => number): Figure => ({ name, cell: ({ loop }) => (loop ? formatCount(of(loop)) : '…') })
  return [
    ...front.objectives.map(objectiveQuantity).map(({ title, better, of }): Figure => ({
      name: title,
      cell: ({ chosen }, other) => {
        const [mine, theirs] = [of(chosen), of(other.chosen)]
        const change = (100 * (mine - theirs)) / Math.abs(theirs)
        const wins = better * mine > better * theirs && !(Math.abs(change) < 1e-4)
        return <>{formatNumber(mine, 5)}{wins && <div className="small toned tone-pass">better{Number.isFinite(change) && `, ${change > 0 ? '+' : '−'}${formatNumber(Math.abs(change), 2)}%`}</div>}</>
      },
    })),
    ...front.constraints.map(({ id }): Figure => ({ name: `${id} margin`, cell: ({ chosen }) => <Margin check={chosen.constraints[id]} /> })),
    ...Object.keys(parameters).map((name): Figure => ({
      name, cell: ({ chosen }, other) => <span className={classes(optionOf(chosen, name) !== optionOf(other.chosen, name) && 'policies-differs')}>{optionOf(chosen, name)}</span>,
    })),
    count('Risk states', ({ graph }) => graph.states.length),
    count('Edges', ({ graph }) => graph.edges.length),
    count('Closed-loop states', ({ closed_loop }) => closed_loop.states),
  ]
}

function Pair({ front, pair: [first, second] }: { front: FrontView; pair: [policy.Policy, policy.Policy] }): ReactNode {
  const [asked, setView] = useParam('view')
  const view = asked === 'both' ? asked : 'difference'
  const one = useCall('FrontPolicy', { run: front.run, policy: first.id }, { fixed: true })
  const two = useCall('FrontPolicy', { run: front.run, policy: second.id }, { fixed: true })
  const [left, right]: [Side, Side] = [{ chosen: first, loop: one.data }, { chosen: second, loop: two.data }]
  const options = withEquivalents(front.policies).map(({ id }) => ({ value: id, label: id }))
  const figures = (
    <div className="scroll policies-figures" tabIndex={0} role="group" aria-label="Figures">
      <Table
        label="Figures of both policies" rows={figuresOf(front, first)} rowKey={(_, index) => String(index)}
        columns={[
          { title: 'Figure', width: '34%', cell: ({ name }) => <span className="muted">{name}</span> },
          { title: first.id, align: 'right', cell: ({ cell }) => cell(left, right) },
          { title: `${second.id} `, align: 'right', cell: ({ cell }) => cell(right, left) },
        ]}
      />
    </div>
  )
  return (
    <>
      <Toolbar>
        <label className="row muted">Compare <Select value={first.id} options={options} onChange={(id) => setParams({ policy: id, compare: second.id })} /></label>
        <label className="row muted">with <Select value={second.id} options={options} onChange={(id) => setParams({ compare: id })} /></label>
        <span className="grow" />
        <Segmented label="Graphs" value={view} onChange={setView} options={[{ value: 'difference', label: 'Difference' }, { value: 'both', label: 'Side by side' }]} />
      </Toolbar>
      <Split id="policies-compare" side="left" size={() => Math.min(410, innerWidth * 0.35)} pane={figures}>
        <Loaded query={{ data: one.data && two.data && ([one.data.graph, two.data.graph] as const), error: one.error ?? two.error }}>
          {(graphs) => <GraphDifference key={`${first.id} ${second.id}`} graphs={graphs} names={[first.id, second.id]} sideBySide={view === 'both'} />}
        </Loaded>
      </Split>
    </>
  )
}
