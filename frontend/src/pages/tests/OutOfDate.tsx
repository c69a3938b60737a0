import type { ReactNode } from 'react'
import { RunButton, type StageRun } from '@/shell'
import { Banner } from '@/ui'

/** Says why a run's results no longer hold for the project, if that is so. */
export function OutOfDate({ run }: { run: StageRun | null }): ReactNode {
  const edited = run?.result.edited_code
  return run?.outdated && (
    <Banner tone="warn" strip actions={<RunButton small>Run again</RunButton>}>
      {edited
        ? <><b>Edited code.</b> These results are for your {edited.join(' and ')}, not for the code that the project generates.</>
        : <><b>Out of date.</b> The project or its options have changed since these results were made.</>}
    </Banner>
  )
}
