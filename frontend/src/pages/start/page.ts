import { House } from 'lucide-react'
import { lazy } from 'react'
import type { PageDefinition } from '@/shell'

export default { id: 'start', title: 'Start', icon: House, order: 0, standalone: true, view: lazy(() => import('./Start')) } satisfies PageDefinition
