import { packageInfo } from '@kulkutie/settings';

export const VERSION = packageInfo().version;
