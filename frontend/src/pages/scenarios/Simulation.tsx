import type { ReactNode } from 'react'
import type { StageRun } from '@/shell'
import { Banner, Card, formatNumber, StateBadge, Table } from '@/ui'

export function Simulation({ run: { result, outdated } }: { run: StageRun }): ReactNode {
  const { simulation, in_loop: inLoop } = result
  if (!simulation) return null
  const about = `${simulation.runs} seeded runs of ${simulation.horizon} steps. The intervals are too wide to confirm a small probability; the model checker does that.`
  const verdict = inLoop ? <StateBadge state={outdated && inLoop.verdict === 'pass' ? 'outdated' : inLoop.verdict} /> : <StateBadge state="not_run" />
  return (
    <Card title="The code in the simulated world" about={about} actions={verdict}>
      <p>{inLoop ? `On ${inLoop.target}, the code answers as the reference in ${inLoop.agreed} of ${simulation.runs} runs.` : 'The code has not been run in the loop.'}</p>
      {inLoop && inLoop.verdict !== 'pass' && <Banner tone={inLoop.verdict === 'fail' ? 'fail' : 'warn'}>{inLoop.message}</Banner>}
      {simulation.interrupted && <Banner tone="warn">No frequency was compared: the model lets the world move within a scan, which the code cannot show.</Banner>}
      {simulation.frequencies.length > 0 && (
        <Table
          label="Frequencies" rows={simulation.frequencies} rowKey={({ event }) => event}
          columns={[
            { title: 'Event within the steps', cell: ({ event }) => <code>{event}</code> },
            { title: 'Computed', align: 'right', cell: ({ computed }) => formatNumber(computed) },
            { title: 'Observed', align: 'right', cell: ({ observed }) => `${observed} of ${simulation.runs}` },
            { title: 'Interval', align: 'right', cell: ({ interval }) => interval.map((end) => formatNumber(end)).join(' to ') },
            { title: 'Result', cell: ({ agrees }) => (agrees ? 'Agrees' : <StateBadge state="fail">Disagrees</StateBadge>) },
          ]}
        />
      )}
    </Card>
  )
}
