// What pages know of the open project, and how they run it.
import { CircleDashed, Play } from 'lucide-react'
import { createContext, useContext, type ReactNode } from 'react'
import { call, refresh, useCall, type ide, type pipeline } from '@/api'
import { ensureSaved, saveEdit } from '@/saving'
import type { OptionValues } from '@/saving/edits'
import { attempt, Banner, Button, commitInput, Dialog, Empty, Loading, openDialog, ProgressBar } from '@/ui'
import { address, href, setParams, useAddress } from './address'

export const StatusContext = createContext<ide.Status | null>(null)

/** The open project: its stages, options and the run in view. It follows every change. */
export function useStatus(): ide.Status {
  const status = useContext(StatusContext)
  if (!status) throw new Error('This page needs an open project.')
  return status
}

/** Whether the choices on show cannot be changed, as they are those of a pack or of an earlier run. */
export function useIsFixed(): boolean {
  const earlier = useAddress().params.has('run')
  return useStatus().read_only || earlier
}

/** The run under way in this project, or null. It changes many times a second. */
export function useProgress(): ide.Progress | null {
  const { data } = useCall('Progress', { project: useStatus().project.id })
  return data?.running ? data : null
}

/** The projects for which a run is being started. */
const starting = new Set<number>()

/** Runs the project, or its stages up to one, after asking for any agreement that is needed. */
export async function startRun(request: ide.StartRequest): Promise<void> {
  if (starting.has(request.project)) return
  starting.add(request.project)
  // A run by the keyboard must include the field that is being typed into.
  commitInput()
  await attempt(async () => {
    await ensureSaved(request.project)
    const { unagreed } = await call('StartRun', request)
    if (unagreed.length > 0) openDialog((close) => <Agreement request={request} unagreed={unagreed} onClose={close} />)
    else if (address.get().project === request.project) setParams({ run: null })
    await refresh()
  })
  starting.delete(request.project)
}

function Agreement({ request, unagreed, onClose }: { request: ide.StartRequest; unagreed: ide.Started['unagreed']; onClose: () => void }): ReactNode {
  const agree = unagreed.map((implementation) => implementation.command)
  const without = (): void => {
    onClose()
    void startRun({ ...request, without_commands: true })
  }
  return (
    <Dialog
      title="Run this project’s commands?" width={560} onClose={onClose}
      submit={{ label: 'Agree and run', danger: true, run: () => startRun({ ...request, agree }) }}
      actions={<Button onClick={without}>Run without them</Button>}
    >
      <p>The project file names programs to test. They run with your rights, so agree only if you trust them. You are asked again if a command changes.</p>
      {unagreed.map(({ name, command }) => (
        <div key={name} className="stack tight">
          <b>{name}</b>
          <pre className="command-text">{command}</pre>
        </div>
      ))}
    </Dialog>
  )
}

/** Changes some options of the next runs, such as the selected policy. It tells whether that worked. */
export function setOptions({ project }: ide.Status, note: string, values: OptionValues): Promise<boolean> {
  return saveEdit(project.id, note, { kind: 'options', values })
}

/** A run in which the stage that a page needs has ended. */
export interface StageRun {
  id: number
  result: pipeline.Result
  /** Something that the stage depends on has changed since. */
  outdated: boolean
}

/** The run in view, if it got through that stage (passed or not); otherwise null. */
export function useRun(stage: pipeline.StageID): StageRun | null {
  const { run, stages, problems } = useStatus()
  const ended = run?.result?.stages.find((ran) => ran.id === stage)
  if (!run?.result || !ended || ended.state === 'not_run') return null
  return { id: run.id, result: run.result, outdated: problems.length > 0 || stages.find((now) => now.id === stage)?.state === 'outdated' }
}

export function RunButton({ until, small, children = 'Run all' }: { until?: pipeline.StageID; small?: boolean; children?: ReactNode }): ReactNode {
  const { project: { id: project }, read_only } = useStatus()
  const running = useProgress() !== null
  return !read_only && (
    <Button kind={small ? 'plain' : 'primary'} icon={Play} small={small} busy={running} onClick={() => startRun({ project, until })}>
      {running ? 'Running…' : children}
    </Button>
  )
}

/** Switches off the controls inside it if the project is an evidence pack. */
export function Editable({ children }: { children: ReactNode }): ReactNode {
  return useStatus().read_only ? <fieldset className="read-only" disabled>{children}</fieldset> : children
}

/** Says why a run's results no longer hold for the project, if that is so. */
export function OutOfDate({ run, until }: { run: StageRun | null; until?: pipeline.StageID }): ReactNode {
  return run?.outdated && (
    <Banner tone="warn" strip actions={<RunButton small until={until}>Run again</RunButton>}>
      <b>Out of date.</b> {whyOutdated(run.result)}
    </Banner>
  )
}

export function whyOutdated({ edited_code }: pipeline.Result): string {
  return edited_code
    ? `This run tested edited code (${edited_code.join(', ')}), so it says nothing about the code that the project generates.`
    : 'The project or its options have changed since these results were made.'
}

interface RunGateProps {
  stage: pipeline.StageID
  /** A file that the stage must have written, such as "reference.json". */
  file?: string
  /** What the page would show, as in "the graph of risk states". */
  what: string
  /** Later stages whose results the page shows too. */
  also?: pipeline.StageID[]
  /** Its Run button stops after this stage. */
  until?: pipeline.StageID
  children: (run: StageRun) => ReactNode
}

/** Shows a page's content once its stage has run, under a notice if that is out of date; until then, why not. */
export function RunGate({ stage, file, what, also = [], until, children }: RunGateProps): ReactNode {
  const run = useRun(stage)
  const lapsed = useStatus().stages.filter(({ id, state }) => also.includes(id) && state === 'outdated').map(({ title }) => title)
  if (!run || (file && !run.result.files.includes(file))) return <NoResults stage={stage} what={what} until={until} />
  return (
    <>
      <OutOfDate run={run} until={until} />
      {!run.outdated && lapsed.length > 0 && (
        <Banner tone="warn" strip actions={<RunButton small>Run again</RunButton>}>
          <b>Out of date here: {lapsed.join(', ')}.</b> {whyOutdated(run.result)}
        </Banner>
      )}
      {children(run)}
    </>
  )
}

function NoResults({ stage, what, until }: Pick<RunGateProps, 'stage' | 'what' | 'until'>): ReactNode {
  const { stages, read_only } = useStatus()
  const progress = useProgress()
  if (progress) {
    const { activity } = progress
    return (
      <div className="empty">
        <div className="stack run-wait">
          <Loading>{activity?.activity ?? progress.stages.find((now) => now.state === 'running')?.about ?? 'Running…'}</Loading>
          <ProgressBar label="Progress" done={activity?.done ?? 0} total={activity?.total ?? 0} />
        </div>
      </div>
    )
  }
  const index = stages.findIndex((candidate) => candidate.id === stage)
  if (stages[index]?.state === 'skipped') return <Empty icon={CircleDashed} title="This stage was skipped">{stages[index].summary}</Empty>
  if (read_only) {
    return <Empty icon={CircleDashed} title="Nothing to show from this pack" actions={<a className="button" href={href('pack')}>See its verification</a>}>{stages[index]?.summary || `The pack does not hold ${what}.`}</Empty>
  }
  const obstacle = stages.slice(0, index + 1).find(({ state }) => state === 'failed' || state === 'inconclusive')
  return obstacle ? (
    <Empty icon={CircleDashed} title={`The run stopped at ${obstacle.title}`} actions={<><a className="button" href={href('overview')}>See why</a><RunButton until={until}>Run again</RunButton></>}>
      {obstacle.summary}
    </Empty>
  ) : (
    <Empty icon={Play} title="Not run yet" actions={<RunButton until={until}>Run now</RunButton>}>Run the project to see {what}.</Empty>
  )
}
