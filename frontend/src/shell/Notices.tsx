import { lazy, Suspense, type ReactNode } from 'react'
import { useCall } from '@/api'
import { attempt, Banner, Button, Dialog, formatTime, Loaded, Loading, openDialog, sentence } from '@/ui'
import { href, useAddress, useParam } from './address'
import { discardDraft, keepDraft, useDrafts, type Draft } from './drafts'
import { setOptions, useStatus } from './project'

const DiffView = lazy(() => import('@/editor/DiffView').then((module) => ({ default: module.DiffView })))

/** What the user must know whichever page is shown. */
export function Notices(): ReactNode {
  const { project, run, unfinished } = useStatus()
  const progress = useCall('Progress', { project: project.id }).data
  const [earlierRun, setEarlierRun] = useParam('run')
  const drafts = useDrafts(project.id, project.head)
  const before = run ? ' The results shown are from the run before it.' : ''
  return (
    <section aria-label="Notices on this project">
      {run?.withheld && <UnverifiedPack />}
      {drafts.map((draft) => <DraftNotice key={draft.file} draft={draft} />)}
      {earlierRun && run && (
        <Banner strip actions={<Button small onClick={() => setEarlierRun(null)}>Show the latest</Button>}>
          You are looking at <b>run {run.id}</b> ({formatTime(run.started)}).
        </Banner>
      )}
      {progress?.error ? (
        <Banner tone="fail" strip><b>The last run left no result.</b> {sentence(progress.error)}{before}</Banner>
      ) : (
        <>
          {unfinished && unfinished !== 'running' && !progress?.running && <Banner tone="warn" strip><b>The last run was interrupted.</b>{before}</Banner>}
          {unfinished === 'running' && progress?.stages.length === 0 && <Banner strip>Another Surety is running this project. Its results will appear here.</Banner>}
        </>
      )}
    </section>
  )
}

/** Tells of values that override those of the project file. */
export function PinnedNotice(): ReactNode {
  const status = useStatus()
  const pinned = Object.entries(status.options.constants ?? {})
  const unpin = <Button small onClick={() => void attempt(setOptions(status, { constants: undefined }))}>Unpin</Button>
  return pinned.length > 0 && (
    <Banner actions={!status.read_only && unpin}>
      These values are pinned, as by <code>--const</code>: <code>{pinned.map(([name, value]) => `${name}=${value}`).join(', ')}</code>
    </Banner>
  )
}

function UnverifiedPack(): ReactNode {
  return useAddress().page !== 'pack' && (
    <Banner tone="fail" strip actions={<a className="button small" href={href('pack')}>See why</a>}>
      <b>This pack did not verify.</b> Nothing in it can be relied on, and the verdicts stored in it are not shown.
    </Banner>
  )
}

function DraftNotice({ draft }: { draft: Draft }): ReactNode {
  if (draft.state === 'failed') {
    return (
      <Banner tone="fail" strip actions={<Button small onClick={() => discardDraft(draft)}>Discard my changes</Button>}>
        <b>{draft.file} is not saved.</b> {sentence(draft.error ?? '')} Surety keeps trying.
      </Banner>
    )
  }
  return draft.state === 'conflict' && (
    <Banner tone="warn" strip actions={<Button small onClick={() => openDialog((close) => <Conflict draft={draft} onClose={close} />)}>Compare and choose…</Button>}>
      <b>{draft.file} was changed elsewhere</b> while you were editing it. Your changes are not saved yet.
    </Banner>
  )
}

function Conflict({ draft, onClose }: { draft: Draft; onClose: () => void }): ReactNode {
  const sources = useCall('Sources', { project: draft.project })
  const takeTheirs = (): void => {
    discardDraft(draft)
    onClose()
  }
  return (
    <Dialog
      title={`Two versions of ${draft.file}`} width={900} onClose={onClose}
      submit={{ label: 'Keep mine', disabled: !sources.data, run: () => keepDraft(draft, sources.data?.revision ?? draft.base) }}
      actions={<Button kind="danger" onClick={takeTheirs}>Discard mine</Button>}
    >
      <p>Lines marked − are only in the other version, and lines marked + only in yours. If you keep yours, the other stays in the history.</p>
      <Loaded query={sources}>
        {({ files }) => <Suspense fallback={<Loading />}><DiffView name={draft.file} before={files[draft.file] ?? ''} after={draft.text} /></Suspense>}
      </Loaded>
    </Dialog>
  )
}
