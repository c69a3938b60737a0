import { useState, type ReactNode } from 'react'
import type { policy, whatif } from '@/api'
import { Card, formatNumber, Table } from '@/ui'
import { Plot } from '../model/Plot'

const sides = ['below', 'above']

function describeEnds({ breaks, holds_between }: whatif.Margin): string {
  const ends = sides.flatMap((side, end) => {
    if (breaks[end]) return [`${breaks[end]} fails ${side}`]
    return holds_between[end] === end ? [] : [`the model is invalid ${side}`]
  })
  return ends.join('; ') || 'nothing fails from 0 to 1'
}

export function Margins({ margins, checks }: { margins: whatif.Margin[]; checks: Record<string, policy.Check> }): ReactNode {
  // No row is marked at first, since the table would scroll the page to it.
  const [picked, pick] = useState<whatif.Margin>()
  const selected = picked ?? margins.find(({ breaks }) => breaks.some(Boolean)) ?? margins[0]
  if (!selected) return <Card title="Margins"><p>No probability constant was moved. Only those that the model names can be.</p></Card>
  const id = selected.breaks[1] || selected.breaks[0] || Object.keys(checks).find((other) => Number(checks[other]?.value) > 0)
  const points = selected.samples.map(({ at, values }) => [at, Number(values[id ?? ''])])
  const limit = Number(checks[id ?? '']?.threshold)
  return (
    <>
      <Card title="Margins" about="One probability moves at a time. Surety samples and bisects, so a constraint that fails only between two samples is missed." flush>
        <Table
          label="Margins" rows={margins} rowKey={({ constant }) => constant} selected={picked?.constant} onSelect={pick}
          columns={[
            { title: 'Probability', cell: ({ constant }) => <code>{constant}</code> },
            { title: 'In the model', align: 'right', cell: ({ value }) => formatNumber(value) },
            { title: 'Holds from', align: 'right', cell: ({ holds_between }) => formatNumber(holds_between[0]) },
            { title: 'Holds up to', align: 'right', cell: ({ holds_between }) => formatNumber(holds_between[1]) },
            { title: 'Beyond that', cell: describeEnds },
          ]}
        />
      </Card>
      {id && (
        <Card title={`${id} as ${selected.constant} moves`}>
          <Plot
            across={selected.constant} up={id}
            series={[{ name: 'Worst case', points, line: true }, { name: 'Limit', points: [points[0], points.at(-1)].map((point) => [point?.[0] ?? 0, limit]), line: true }]}
          />
        </Card>
      )}
    </>
  )
}
