import type { ReactNode } from 'react'
import type { policy } from '@/api'
import { setParams } from '@/shell'
import { formatNumber, plural, Table, Tag, type Column } from '@/ui'
import { Margin } from './Constraint'
import { leaderOf, objectiveQuantity, optionOf, type FrontView } from './front'

export function PolicyTable({ front, shown }: { front: FrontView; shown: policy.Policy }): ReactNode {
  const selected = leaderOf(front, front.selected)
  // What all policies share is in the inspector, and would only widen the table.
  const varies = ({ sort }: Column<policy.Policy>): boolean => front.policies.length === 1 || new Set(front.policies.map((one) => sort?.(one))).size > 1
  const columns: Column<policy.Policy>[] = [
    {
      title: 'Policy', sort: ({ id }) => id,
      cell: (one) => (
        <span className="row">
          <b>{one.id}</b>
          {one.equivalent && <span className="muted small" title={plural(one.equivalent.length, 'equivalent design')}>+{one.equivalent.length}</span>}
          {one === selected && <Tag tone="pass">{one === front.selected ? 'Selected' : `${front.selected?.id} selected`}</Tag>}
        </span>
      ),
    },
    ...front.objectives.map(objectiveQuantity).map(({ title, of }): Column<policy.Policy> => ({ title, align: 'right', sort: of, cell: (one) => formatNumber(of(one), 5) })),
    ...Object.keys(shown.parameters).map((name): Column<policy.Policy> => ({ title: name, sort: (one) => optionOf(one, name), cell: (one) => optionOf(one, name) })).filter(varies),
    ...front.constraints.map(({ id }): Column<policy.Policy> => ({
      title: `${id} margin`, align: 'right', sort: ({ constraints }) => Number(constraints[id]?.margin), cell: ({ constraints }) => <Margin check={constraints[id]} />,
    })).filter(varies),
  ]
  // An objective may have the name of a parameter, and titles tell columns apart.
  const distinct = columns.map((column, index) => (columns.findIndex(({ title }) => title === column.title) < index ? { ...column, title: `${column.title} ` } : column))
  return (
    <div className="scroll policies-table">
      <Table label="Policies on the front" rows={front.policies} columns={distinct} rowKey={({ id }) => id} selected={leaderOf(front, shown)?.id} onSelect={({ id }) => setParams({ policy: id })} />
    </div>
  )
}
