import type { ReactNode } from 'react'
import { useCall, type editor } from '@/api'
import { sourceHref } from '@/shell'
import { Card, Loaded, Table, type Column } from '@/ui'
import { none } from './FactorTable'

const columns: Column<editor.Activity>[] = [
  { title: 'Activity', cell: ({ name, file, description }) => <><a className="mono" href={sourceHref(file)}>{name}</a> <span className="muted">{description}</span></> },
  { title: 'Followed by', cell: ({ successors }) => successors.join(', ') || none },
  { title: 'Factors', cell: ({ factors }) => factors.join(', ') || none },
]

export function ActivityGraph({ revision, activities }: { revision: number; activities: editor.Activity[] }): ReactNode {
  const query = useCall('RevisionActivityGraph', { revision }, { fixed: true, keep: true })
  return (
    <Card title="Activities" about="What the machine does, and which factors can occur meanwhile. It starts in the box with the heavy outline.">
      <div className="hazards-details">
        <Loaded query={query}>
          {/* Graphviz escapes the user's names. */}
          {(svg) => <div className="hazards-activities" role="img" aria-label="The graph of the activities in the table" dangerouslySetInnerHTML={{ __html: svg }} />}
        </Loaded>
        <Table label="Activities" rows={activities} columns={columns} rowKey={({ file }) => file} />
      </div>
    </Card>
  )
}
