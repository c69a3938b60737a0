import { SearchCheck } from 'lucide-react'
import { lazy } from 'react'
import type { PageDefinition } from '@/shell'

export default { id: 'audits', title: 'Audits', icon: SearchCheck, order: 230, stages: ['audits'], view: lazy(() => import('./Audits')) } satisfies PageDefinition
