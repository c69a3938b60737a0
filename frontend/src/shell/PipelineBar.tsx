import { Info, Lock, Play, ScrollText, Square } from 'lucide-react'
import type { ReactNode } from 'react'
import { call } from '@/api'
import { attempt, Button, IconButton, lookOf, ProgressBar, StateIcon } from '@/ui'
import { href } from './address'
import { showKeys, useCommands } from './commands'
import { pagesOf } from './pages'
import { startRun, useProgress, useStatus } from './project'

export function PipelineBar({ logOpen, onToggleLog }: { logOpen: boolean; onToggleLog: () => void }): ReactNode {
  const status = useStatus()
  const progress = useProgress()
  const project = status.project.id
  const runAll = (): Promise<void> => startRun({ project })
  const cancel = (): Promise<boolean> => attempt(call('CancelRun', { project }))
  const showLog = { id: 'run.log', title: 'Show or hide the log', icon: ScrollText, keys: 'Mod+J', run: onToggleLog }
  useCommands(status.read_only ? [showLog] : [
    progress
      ? { id: 'run.cancel', title: 'Cancel the run', icon: Square, keys: 'Mod+.', run: cancel }
      : { id: 'run.all', title: 'Run all', icon: Play, keys: 'Mod+Enter', run: runAll },
    showLog,
    ...(progress ? [] : status.stages.slice(0, -1)).map(({ id, title }) => ({
      id: `run.${id}`, title: `Run up to ${title}`, icon: Play, run: () => startRun({ project, until: id }),
    })),
  ])

  const activity = progress?.activity
  const whole = progress ? 'running' : status.state
  return (
    <section className="pipeline" aria-label="Pipeline" data-state={whole} data-run={status.run?.id ?? 0}>
      <ol className="plain-list">
        {(progress ?? status).stages.map((stage) => {
          const page = pagesOf(status).find((candidate) => candidate.stages?.includes(stage.id))
          // This stage only reports, so "Passed" would suggest that no stuck sensor breaks a constraint.
          const reportsOnly = stage.id === 'what_if' && stage.state === 'passed'
          const { label, tone } = reportsOnly ? { label: 'Analysed', tone: 'neutral' } : lookOf(stage.state)
          const percent = stage.state === 'running' && activity?.total ? ` ${Math.floor((100 * activity.done) / activity.total)}%` : ''
          return (
            <li key={stage.id} className={`tone-${tone}`} data-stage={stage.id} data-state={stage.state}>
              <a href={href(page?.id ?? 'overview')} title={[stage.about, stage.summary].filter(Boolean).join('\n')}>
                {reportsOnly ? <Info className="toned" aria-hidden /> : <StateIcon state={stage.state} decorative />}
                <span className="stage-name">{stage.title}</span>
                <span className="stage-state toned">{label}{percent}</span>
              </a>
            </li>
          )
        })}
      </ol>
      <IconButton icon={ScrollText} label="Log" aria-pressed={logOpen} onClick={onToggleLog} />
      {progress ? (
        <Button key="cancel" className="run-button" icon={Square} onClick={cancel}>Cancel</Button>
      ) : status.read_only ? (
        <a className="button quiet" href={href('pack')} title="This is an evidence pack. Nothing in it is edited or run."><Lock />Read-only</a>
      ) : (
        <Button className="run-button" kind="primary" icon={Play} title={showKeys('Mod+Enter')} onClick={runAll}>Run all</Button>
      )}
      {progress && <ProgressBar label={activity?.activity ?? 'Running'} done={activity?.done ?? 0} total={activity?.total ?? 0} />}
      <span className="visually-hidden" role="status">{`Pipeline: ${lookOf(whole).label}`}</span>
    </section>
  )
}
