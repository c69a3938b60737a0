import { Download, FileJson, FileText } from 'lucide-react'
import type { ReactNode } from 'react'
import { call, saveDownload, type ide } from '@/api'
import { useStatus } from '@/shell'
import { attempt, Menu } from '@/ui'

/** Saves the review of an opened pack. */
export function ExportReview(): ReactNode {
  const project = useStatus().project.id
  const save = (format: ide.ReviewFormat) => (): void => void attempt(call('ExportReview', { project, format }).then(saveDownload))
  return (
    <Menu
      label="Export the review" text="Export the review" icon={Download}
      items={[{ label: 'To read (HTML)', icon: FileText, run: save('html') }, { label: 'For tools (JSON)', icon: FileJson, run: save('json') }]}
    />
  )
}
