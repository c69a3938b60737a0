import { RotateCcw } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { store } from '@/api'
import { saveRequest } from '@/saving'
import { ensureSaved, useParam, useStatus } from '@/shell'
import { attempt, Button, Flow, formatTime, Segmented, Split, Tag, toast, Toolbar, VirtualList } from '@/ui'
import { FileDifferences } from './FileDifferences'

export function Revisions({ revisions }: { revisions: store.Revision[] }): ReactNode {
  const { project } = useStatus()
  const [shown, setShown] = useParam('show')
  const index = Math.max(0, revisions.findIndex(({ id }) => id === Number(shown)))
  const revision = revisions[index]
  const list = (
    <VirtualList
      label="Revisions" count={revisions.length} rowHeight={48} selected={index} onSelect={(at) => setShown(revisions[at]?.id ?? null)}
      row={(at) => {
        const { id, number, note, created } = revisions[at] as store.Revision
        return (
          <>
            <div className="grow history-row">
              <span className="ellipsis" title={note}>{note}</span>
              <span className="muted small">Revision {number} · {formatTime(created)}</span>
            </div>
            {id === project.head && <Tag>Current</Tag>}
          </>
        )
      }}
    />
  )
  return <Split id="history" side="left" size={300} pane={list}>{revision && <Revision revision={revision} />}</Split>
}

function Revision({ revision }: { revision: store.Revision }): ReactNode {
  const { project } = useStatus()
  const [, setShown] = useParam('show')
  const [wanted, setWanted] = useState<'parent' | 'head'>('parent')
  const current = revision.id === project.head
  const against = current ? 'parent' : wanted
  const restore = async (): Promise<void> => {
    await ensureSaved(project.id)
    await saveRequest(project.id, `Restored revision ${revision.number}`, { method: 'Restore', request: { revision: revision.id } })
    setShown(null)
    toast(`Restored revision ${revision.number}. What it replaced is still in the history.`)
  }
  return (
    <>
      <Toolbar>
        <h2 className="grow">Revision {revision.number}</h2>
        {!current && (
          <>
            <Segmented label="Differences" value={against} onChange={setWanted} options={[{ value: 'parent', label: 'What it changed' }, { value: 'head', label: 'What has changed since' }]} />
            <Button icon={RotateCcw} onClick={() => attempt(restore)}>Restore</Button>
          </>
        )}
      </Toolbar>
      <Flow label="Differences">
        {against === 'parent' ? <FileDifferences from={revision.parent} to={revision.id} /> : <FileDifferences from={revision.id} to={project.head} />}
      </Flow>
    </>
  )
}
