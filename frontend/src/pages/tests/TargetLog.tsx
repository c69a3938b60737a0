import { FileText } from 'lucide-react'
import type { ReactNode } from 'react'
import { useCall } from '@/api'
import { CodeView } from '@/editor'
import { Banner, Dialog, IconButton, Loaded, openDialog } from '@/ui'

/** Opens what a target was sent and answered, or else what its tools printed. */
export function LogButton({ run, target }: { run: number; target: string }): ReactNode {
  const { log, build_log } = useCall('TargetOutput', { run, target }, { fixed: true }).data ?? {}
  const name = log || build_log
  return name && <IconButton small icon={FileText} label={`Log of ${target}`} onClick={() => openDialog((close) => <Log run={run} target={target} name={name} onClose={close} />)} />
}

export function ErrorOutput({ run, target }: { run: number; target: string }): ReactNode {
  const stderr = useCall('TargetOutput', { run, target }, { fixed: true }).data?.stderr.trimEnd()
  return stderr && (
    <div className="tests-stderr">
      <b className="small">Its error output ends with:</b>
      <pre className="tests-output" tabIndex={0}>{stderr}</pre>
    </div>
  )
}

function Log({ run, target, name, onClose }: { run: number; target: string; name: string; onClose: () => void }): ReactNode {
  const log = useCall('RunText', { run, name }, { fixed: true })
  return (
    <Dialog title={`Log of ${target}`} width={900} onClose={onClose}>
      {log.data?.cut && <Banner>This is only the beginning. The History page saves the whole file, {name}.</Banner>}
      <div className="tests-log"><Loaded query={log}>{({ text }) => <CodeView name={name} text={text} />}</Loaded></div>
      <ErrorOutput run={run} target={target} />
    </Dialog>
  )
}
