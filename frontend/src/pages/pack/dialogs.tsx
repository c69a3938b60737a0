import { useState, type ReactNode } from 'react'
import { call, refresh, type ide } from '@/api'
import { FileChoice } from '@/review/FileChoice'
import { go, hrefIn } from '@/shell'
import { Dialog, openDialog } from '@/ui'

function Signers({ file, onChange }: { file: ide.Upload | null; onChange: (file: ide.Upload | null) => void }): ReactNode {
  return (
    <FileChoice
      label="Allowed signers (optional)" file={file} onChange={onChange}
      hint="A file with a line for each signer whom you trust: a name, then their public SSH key. Without it, who made the pack is not checked."
    />
  )
}

function OpenPack({ onClose }: { onClose: () => void }): ReactNode {
  const [pack, setPack] = useState<ide.Upload | null>(null)
  const [signers, setSigners] = useState<ide.Upload | null>(null)
  const run = async (): Promise<void> => {
    if (!pack) return
    const { id } = await call('OpenPack', { pack, signers: signers ?? undefined })
    await refresh()
    go(hrefIn(id, 'pack'))
  }
  return (
    <Dialog title="Open an evidence pack" width={540} onClose={onClose} submit={{ label: 'Verify and open', disabled: !pack, run }}>
      <p>Surety checks every file and redoes the work that the pack claims. The pack then opens read-only, for you to review. Nothing in it is run.</p>
      <FileChoice label="Pack" accept=".zip" file={pack} onChange={setPack} />
      <Signers file={signers} onChange={setSigners} />
    </Dialog>
  )
}

export function openPack(): void {
  openDialog((close) => <OpenPack onClose={close} />)
}

function VerifyAgain({ project, onClose }: { project: number; onClose: () => void }): ReactNode {
  const [signers, setSigners] = useState<ide.Upload | null>(null)
  const run = (): Promise<void> => call('VerifyPack', { project, signers: signers ?? undefined }).then(refresh)
  return (
    <Dialog title="Verify the pack again" width={540} onClose={onClose} submit={{ label: 'Verify', run }}>
      <p>This checks the workspace’s copy of the pack. The outcome replaces the one shown; your review stays. Signers that you named before still apply, unless you choose others.</p>
      <Signers file={signers} onChange={setSigners} />
    </Dialog>
  )
}

export function verifyAgain(project: number): void {
  openDialog((close) => <VerifyAgain project={project} onClose={close} />)
}
