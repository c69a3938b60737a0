import { Equal } from 'lucide-react'
import type { ReactNode } from 'react'
import { useCall } from '@/api'
import { DiffView } from '@/editor'
import { Card, Empty, ErrorView, Loading, Tag } from '@/ui'

/** A card for each file that differs between two revisions. A first revision is compared with none, which is 0. */
export function FileDifferences({ from, to }: { from: number; to: number }): ReactNode {
  const earlier = useCall('RevisionSources', from ? { revision: from } : null, { fixed: true })
  const later = useCall('RevisionSources', { revision: to }, { fixed: true })
  const before = from ? earlier.data?.files : {}
  const after = later.data?.files
  if (earlier.error || later.error) return <ErrorView error={earlier.error ?? later.error} />
  if (!before || !after) return <Loading />
  const changed = Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name]).sort()
  if (changed.length === 0) return <Empty icon={Equal} title="No differences">The files are the same in both revisions.</Empty>
  return changed.map((name) => (
    <Card key={name} title={<>{name} {!(name in before) && <Tag>Added</Tag>}{!(name in after) && <Tag>Removed</Tag>}</>} flush>
      <DiffView name={name} before={before[name] ?? ''} after={after[name] ?? ''} />
    </Card>
  ))
}
