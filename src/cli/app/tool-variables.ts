import { isLibraryVariable } from '../../core/sources/library-variables';
import { isSystemVariable } from '../syntax/system-variables';

const OF_THE_SYSTEM = /^(?:LANGUAGE|HOSTNAME|LD_\w+|MALLOC_\w+|SSL_CERT_(?:FILE|DIR)|DEBIAN_FRONTEND)$/;
const OF_NODE =
  /^(?:NODE_(?:ENV|OPTIONS|PATH|VERSION|DEBUG|EXTRA_CA_CERTS|NO_WARNINGS|COMPILE_CACHE|TLS_\w+|USE_\w+|ICU_DATA)|UV_THREADPOOL_SIZE|(?:npm_config|NPM_CONFIG|YARN|PNPM|COREPACK|PM2)_\w+|(?:https?|no)_proxy)$/;
const OF_LIBRARIES =
  /^(?:(?:NEW_RELIC|ELASTIC_APM|APPLICATIONINSIGHTS|PRISMA|PUPPETEER|PLAYWRIGHT|NITRO|DOTENV_(?:PUBLIC|PRIVATE))_\w+|NEXT_TELEMETRY_DISABLED|VAULT_(?:ADDR|TOKEN|NAMESPACE|CACERT)|AWS_(?:ROLE_\w+|WEB_IDENTITY_\w+|SDK_\w+|STS_\w+|CONFIG_FILE|NODEJS_\w+|EC2_\w+|XRAY_\w+))$/;

const OF_PLATFORMS = /^(?:(?:HEROKU|FLY|RENDER|RAILWAY|VERCEL)_\w+|WEB_CONCURRENCY|PRIMARY_REGION)$/;

/** Whether the system, a platform, Node or a well-known library reads a variable for itself. */
export function isToolVariable(name: string): boolean {
  return (
    isSystemVariable(name) ||
    isLibraryVariable(name) ||
    [OF_THE_SYSTEM, OF_NODE, OF_LIBRARIES, OF_PLATFORMS].some((names) => names.test(name))
  );
}
