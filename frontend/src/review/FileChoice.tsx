import { Upload, X } from 'lucide-react'
import { useId, type ReactNode } from 'react'
import { chooseFiles, type ide } from '@/api'
import { attempt, Button, IconButton } from '@/ui'

interface FileChoiceProps {
  label: string
  hint?: ReactNode
  accept?: string
  file: ide.Upload | null
  onChange: (file: ide.Upload | null) => void
}

/** A field whose value is one file of the user's. */
export function FileChoice({ label, hint, accept = '', file, onChange }: FileChoiceProps): ReactNode {
  const id = useId()
  const choose = async (): Promise<void> => {
    const [chosen] = await chooseFiles({ accept })
    if (chosen) onChange(chosen)
  }
  return (
    <div className="field" role="group" aria-labelledby={id}>
      <span id={id} className="field-label">{label}</span>
      <div className="row">
        <Button icon={Upload} onClick={() => void attempt(choose)}>Choose…</Button>
        {file ? <code className="ellipsis" title={file.name}>{file.name}</code> : <span className="muted">None</span>}
        {file && <IconButton small icon={X} label={`Do without ${file.name}`} onClick={() => onChange(null)} />}
      </div>
      {hint && <span className="muted small">{hint}</span>}
    </div>
  )
}
