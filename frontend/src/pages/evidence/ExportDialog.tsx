import { useState, type ReactNode } from 'react'
import { call, saveDownload, type ide } from '@/api'
import { FileChoice } from '@/review/FileChoice'
import { ensureSaved } from '@/shell'
import { Banner, Dialog, Field, Input, lookOf, toast } from '@/ui'

export function ExportDialog({ request, state, onClose }: { request: ide.StatusRequest; state: ide.State; onClose: () => void }): ReactNode {
  const [key, setKey] = useState<ide.Upload | null>(null)
  // It is null until the key turns out to need one.
  const [passphrase, setPassphrase] = useState<string | null>(null)
  const chooseKey = (file: ide.Upload | null): void => {
    setKey(file)
    setPassphrase(null)
  }
  const run = async (): Promise<boolean> => {
    await ensureSaved(request.project)
    const { pack, signed_by } = await call('ExportPack', { ...request, key: key ?? undefined, passphrase: passphrase ?? undefined })
    if (!pack) {
      setPassphrase('')
      return false
    }
    if (!(await saveDownload(pack))) return false
    toast(signed_by ? `Exported ${pack.name}, signed with the key ${signed_by}` : `Exported ${pack.name}, unsigned`)
    return true
  }
  return (
    <Dialog title="Export the evidence pack" width={540} onClose={onClose} submit={{ label: key ? 'Sign and export' : 'Export unsigned', disabled: passphrase === '', run }}>
      {state !== 'passed' && <Banner tone="warn">The verdict is <b>{lookOf(state).label.toLowerCase()}</b>. The pack can be exported, and its first page says so.</Banner>}
      <p>The pack is a zip file. Whoever receives it can open it in Surety, or check it with <code>surety verify</code>.</p>
      <FileChoice
        label="Signing key (optional)" file={key} onChange={chooseKey}
        hint={<>A private SSH key, such as <code>~/.ssh/id_ed25519</code>. The signature shows who made the pack. The key is used once and not kept.</>}
      />
      {passphrase !== null && <Field label="This key needs its passphrase"><Input type="password" autoFocus value={passphrase} onChange={setPassphrase} /></Field>}
    </Dialog>
  )
}
