import type { INestApplication, Type } from '@nestjs/common';
import { ApiSchema, DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import * as answers from '@kulkutie/api-types';
import { packageFile, packageInfo } from '@kulkutie/settings';
import { PROBLEM } from '../http/decorators';
import { MESSAGE_SCHEMAS } from './message-schemas';
import { PLATFORM_SCHEMAS } from './platform-schemas';

const INTRODUCTION =
  'Route sets, track work and traffic restrictions of Finnish rail traffic. A time with no zone is Helsinki time. ' +
  'A list that goes on has a `Link` header with the next page. Errors are `application/problem+json`. ' +
  'With access control on, send a token as `Authorization: Bearer`. This page as [OpenAPI](/docs/openapi.json).';

/** The docs say nothing of the traffic, so they need no token. The document is made when it is first asked for. */
export function serveDocs(app: INestApplication): void {
  SwaggerModule.setup('docs', app, () => documentOf(app), {
    raw: ['json'],
    jsonDocumentUrl: 'docs/openapi.json',
    customSiteTitle: 'Kulkutie HTTP API',
    customSwaggerUiPath: packageFile('dist', 'chunks', 'api', 'swagger-ui'),
    // The default layout shows a badge from swagger.io.
    swaggerOptions: { layout: 'BaseLayout', tryItOutEnabled: true },
  });
}

function documentOf(app: INestApplication): OpenAPIObject {
  // The bundler renames a class whose name is taken.
  for (const [name, answer] of Object.entries(answers))
    if (typeof answer === 'function') ApiSchema({ name })(answer as Type);
  const base = new DocumentBuilder()
    .setOpenAPIVersion('3.1.0')
    .setTitle('Kulkutie')
    .setVersion(packageInfo().version)
    .setDescription(INTRODUCTION)
    .addSecurity('token', { type: 'http', scheme: 'bearer' })
    .addGlobalResponse({ status: 'default', description: 'What is wrong.', content: PROBLEM })
    .build();
  const schemas: object = { ...MESSAGE_SCHEMAS, ...PLATFORM_SCHEMAS };
  const components = { ...base.components, schemas: { ...schemas } };
  return SwaggerModule.createDocument(app, { ...base, components }, { extraModels: [answers.Problem] });
}
