import { X } from 'lucide-react'
import { useEffect, useRef, type ReactNode } from 'react'
import { formatCount, IconButton, StateIcon } from '@/ui'
import { useProgress, useStatus } from './project'

export function LogPanel({ onClose }: { onClose: () => void }): ReactNode {
  const status = useStatus()
  const progress = useProgress()
  const stages = (progress ?? status).stages.filter((stage) => stage.state !== 'not_run')
  const scroller = useRef<HTMLDivElement>(null)
  const following = useRef(true)
  useEffect(() => {
    if (following.current) scroller.current?.scrollTo(0, scroller.current.scrollHeight)
  })
  const activity = progress?.activity
  return (
    <section className="fill log" aria-label="Log">
      <header className="row">
        <h2 className="eyebrow">Log</h2>
        <span className="grow muted small number ellipsis">
          {activity && [activity.activity, activity.done > 0 && formatCount(activity.done), activity.total > 0 && `of ${formatCount(activity.total)}`].filter(Boolean).join(' ')}
        </span>
        <IconButton icon={X} label="Hide the log" small onClick={onClose} />
      </header>
      <div
        ref={scroller} className="scroll" tabIndex={0}
        onScroll={({ currentTarget: box }) => (following.current = box.scrollHeight - box.scrollTop - box.clientHeight < 8)}
      >
        {stages.length === 0 && <p className="muted">Nothing has run yet.</p>}
        {stages.map((stage) => (
          <div key={stage.id} className="log-stage">
            <StateIcon state={stage.state} />
            <b>{stage.title}</b>
            <div>
              {stage.summary || stage.about}
              {stage.log.length > 0 && <pre className="muted">{stage.log.join('\n')}</pre>}
            </div>
          </div>
        ))}
      </div>
    </section>
  )
}
