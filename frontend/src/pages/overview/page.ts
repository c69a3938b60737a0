import { ShieldCheck } from 'lucide-react'
import { lazy } from 'react'
import type { PageDefinition } from '@/shell'

export default { id: 'overview', title: 'Overview', icon: ShieldCheck, order: 10, view: lazy(() => import('./Overview')) } satisfies PageDefinition
