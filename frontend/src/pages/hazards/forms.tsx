// What the forms of the hazards page share.
import { useState, type ReactNode } from 'react'
import { call, CallError, type editor, type ide } from '@/api'
import { ensureSaved, saveRequest } from '@/saving'
import { attempt, Checkbox, Dialog, Field, Input, openDialog } from '@/ui'

/** Opens a form on the risk model as it is once all that was typed is saved. */
export function openForm(project: number, render: (hazards: ide.Hazards, close: () => void) => ReactNode): void {
  void attempt(async () => {
    await ensureSaved(project)
    const hazards = await call('Hazards', { project })
    openDialog((close) => render(hazards, close))
  })
}

interface EditDialogProps {
  project: number
  hazards: ide.Hazards
  title: string
  label: string
  edit: editor.Edit
  onSaved?: () => void
  onClose: () => void
  children: ReactNode
}

/** Saves an edit. After a refusal it offers to save even what does not fit the template yet. */
export function EditDialog({ project, hazards, title, label, edit, onSaved, onClose, children }: EditDialogProps): ReactNode {
  const [refused, setRefused] = useState(false)
  const [insist, setInsist] = useState(false)
  const removes = (edit.factor ?? edit.option)?.action === 'remove'
  const run = async (): Promise<void> => {
    try {
      const note = removes ? `Removed ${(edit.factor ?? edit.option)?.fields.name}` : title
      await saveRequest(project, note, { method: 'EditHazards', request: { project, base: hazards.revision, edit: { ...edit, insist } } }, { undoable: removes })
    } catch (error) {
      setRefused(error instanceof CallError && error.diagnostics.length > 0)
      throw error
    }
    onSaved?.()
  }
  const actions = refused && <Checkbox checked={insist} onChange={setInsist}>Save even if it does not fit the template</Checkbox>
  return <Dialog title={title} width={removes ? 520 : 720} onClose={onClose} submit={{ label, run, danger: removes }} actions={actions}>{children}</Dialog>
}

export function confirmRemoval(project: number, title: string, consequence: string, edit: editor.Edit): void {
  openForm(project, (hazards, close) => (
    <EditDialog project={project} hazards={hazards} title={title} label="Remove" edit={edit} onClose={close}>
      <p>{consequence} The history keeps the earlier text.</p>
    </EditDialog>
  ))
}

interface TextFieldProps {
  label: string
  hint?: string
  value: string
  prose?: boolean
  required?: boolean
  disabled?: boolean
  onChange: (value: string) => void
}

export function TextField({ label, hint, prose, ...input }: TextFieldProps): ReactNode {
  return <Field label={label} hint={hint}><Input mono={!prose} {...input} /></Field>
}
