import { History } from 'lucide-react'
import { lazy } from 'react'
import type { PageDefinition } from '@/shell'

export default { id: 'history', title: 'History', icon: History, order: 390, view: lazy(() => import('./History')) } satisfies PageDefinition
