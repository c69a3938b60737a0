import { lazy, Suspense, type ReactNode } from 'react'
import { refresh, useCall } from '@/api'
import { outbox, useUnsaved } from '@/saving'
import type { TextEdit } from '@/saving/edits'
import { isText, type Entry } from '@/saving/outbox'
import { Banner, Button, Dialog, Loaded, Loading, openDialog, plural, sentence } from '@/ui'

const DiffView = lazy(() => import('@/editor/DiffView').then((module) => ({ default: module.DiffView })))

const nameOf = (entry: Entry): string => (isText(entry) ? entry.note : `“${entry.note}”`)

/** Names each edit that could not be saved, and says what happens to it. */
export function UnsavedNotices({ project }: { project: number }): ReactNode {
  const unsaved = useUnsaved(project)
  return unsaved.map((entry, index) => {
    const discard = <Button small onClick={() => outbox.discard(entry.id)}>Discard {isText(entry) ? 'my changes' : 'it'}</Button>
    if (entry.state === 'conflict' && isText(entry)) {
      return (
        <Banner key={entry.id} tone="warn" strip actions={<Button small onClick={() => openDialog((close) => <Conflict draft={entry} onClose={close} />)}>Compare and choose…</Button>}>
          <b>{entry.note} was changed elsewhere</b> while you were editing it. Your changes are not saved yet.
        </Banner>
      )
    }
    if (entry.state === 'refused' && !isText(entry)) {
      return (
        <Banner key={entry.id} tone="fail" strip actions={<><Button small onClick={() => outbox.retry(entry.id).then(refresh)}>Try again</Button>{discard}</>}>
          <b>{nameOf(entry)} is not saved.</b> {sentence(entry.error ?? '')}
        </Banner>
      )
    }
    const behind = entry.state === 'unreachable' ? unsaved.slice(index + 1).filter(({ state }) => state === 'waiting').length : 0
    return entry.state !== 'waiting' && (
      <Banner key={entry.id} tone="fail" strip actions={discard}>
        <b>{nameOf(entry)} is not saved{behind > 0 && `, nor ${plural(behind, 'later change')}`}.</b> {entry.state === 'refused' && sentence(entry.error ?? '')} Surety keeps trying.
      </Banner>
    )
  })
}

function Conflict({ draft: { id, project, edit: { file, text } }, onClose }: { draft: Entry<TextEdit>; onClose: () => void }): ReactNode {
  const sources = useCall('Sources', { project })
  const takeTheirs = (): void => {
    outbox.discard(id)
    onClose()
  }
  return (
    <Dialog
      title={`Two versions of ${file}`} width={900} onClose={onClose}
      submit={{ label: 'Keep mine', disabled: !sources.data, run: () => outbox.retry(id, sources.data?.revision).then(refresh) }}
      actions={<Button kind="danger" onClick={takeTheirs}>Discard mine</Button>}
    >
      <p>Lines marked − are only in the other version, and lines marked + only in yours. If you keep yours, the other stays in the history.</p>
      <Loaded query={sources}>
        {({ files }) => <Suspense fallback={<Loading />}><DiffView name={file} before={files[file] ?? ''} after={text} /></Suspense>}
      </Loaded>
    </Dialog>
  )
}
