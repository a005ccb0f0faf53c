export {
  createTestClient,
  type TestClient,
  type TestClientOptions,
  type TestRequestOptions,
} from "./test-client/client.js";
export type { TestParams } from "./test-client/fields.js";
export type { SubmitOptions } from "./test-client/navigation.js";
export { type RenderTemplateOptions, renderTemplate } from "./test-client/render-template.js";
export type { TestResponse } from "./test-client/response.js";
