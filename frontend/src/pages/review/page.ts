import { ClipboardCheck } from 'lucide-react'
import { lazy } from 'react'
import type { PageDefinition } from '@/shell'

export default { id: 'review', title: 'Review', icon: ClipboardCheck, order: 310, view: lazy(() => import('./Review')) } satisfies PageDefinition
