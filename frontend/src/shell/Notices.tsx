import type { ReactNode } from 'react'
import { call, refresh, useCall } from '@/api'
import { attempt, Banner, Button, formatTime, sentence } from '@/ui'
import { href, useAddress, useParam } from './address'
import { FolderNotice } from './FolderNotice'
import { setOptions, useStatus } from './project'
import { UnsavedNotices } from './UnsavedNotices'

/** What the user must know whichever page is shown. */
export function Notices(): ReactNode {
  const { project, run, unfinished } = useStatus()
  const progress = useCall('Progress', { project: project.id }).data
  const [earlierRun, setEarlierRun] = useParam('run')
  const before = run ? ' The results shown are from the run before it.' : ''
  return (
    <section aria-label="Notices on this project">
      {run?.withheld && <UnverifiedPack />}
      <UnsavedNotices project={project.id} />
      <FolderNotice project={project.id} />
      {!earlierRun && <OverridesNotice />}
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

/** Tells of flags of the latest run that the project file does not hold. */
function OverridesNotice(): ReactNode {
  const status = useStatus()
  const { project, overrides, selection, read_only } = status
  const actions = (
    <>
      <Button small onClick={() => setOptions(status, 'Kept the flags of the latest run', {})}>Keep in the project</Button>
      <Button small onClick={() => attempt(call('DropOverrides', { project: project.id }).then(refresh))}>Drop</Button>
    </>
  )
  const shown = overrides.map((flag) => (flag.startsWith('--policy') && selection.design ? `--policy (${selection.design})` : flag))
  return overrides.length > 0 && !read_only && (
    <Banner strip actions={actions}>Runs here follow flags that the project file does not hold: <code>{shown.join(' ')}</code></Banner>
  )
}

/** Tells of values that override those of the project file. */
export function PinnedNotice(): ReactNode {
  const status = useStatus()
  const pinned = Object.entries(status.options.constants ?? {})
  const unpin = <Button small onClick={() => setOptions(status, 'Unpinned the constants', { constants: null })}>Unpin</Button>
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
