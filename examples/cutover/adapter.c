// Sends standard input as route sets, and prints the verdicts. Exits with 1 if one is rejected.
//   cc -o adapter adapter.c -lnats -lcjson
//   ./adapter NAME PUBLIC_KEY KEY_FILE < FILE
#include "connect.h"

#define MAX_PAYLOAD (1024 * 1024)

static char payload[MAX_PAYLOAD + 1];
static bool heard[MAX_PAYLOAD];

int main(int argc, char **argv) {
  if (argc != 4) fail("usage", "adapter NAME PUBLIC_KEY KEY_FILE < FILE");
  int size = fread(payload, 1, sizeof payload, stdin);
  if (size > MAX_PAYLOAD) fail("input", "a payload may be 1 MiB");
  natsConnection *nats = connect_with(argv[2], argv[3]);

  // Verdicts are not stored, so listen first.
  char subject[128];
  natsSubscription *verdicts;
  snprintf(subject, sizeof subject, "kulkutie.verdict.%s", argv[1]);
  must(natsConnection_SubscribeSync(&verdicts, nats, subject), subject);

  // Once it is acknowledged the payload is safe. Until then send it again: a repeat is known by its content.
  jsCtx *js;
  jsPubAck *ack;
  natsStatus status;
  must(natsConnection_JetStream(&js, nats, NULL), "JetStream");
  snprintf(subject, sizeof subject, "kulkutie.in.routeset.%s", argv[1]);
  for (int tries = 1; (status = js_Publish(&ack, js, subject, payload, size, NULL, NULL)) != NATS_OK; tries++) {
    if (tries == 10) must(status, "not queued");
    nats_Sleep(1000);
  }

  // Verdicts may come in several messages, among other payloads', and twice.
  bool rejected = false;
  for (int answered = 0, count = 1; answered < count;) {
    natsMsg *message;
    must(natsSubscription_NextMsg(&message, verdicts, 30000), "queued, but no verdict came");
    cJSON *answer = json_of(message), *result, *fault;
    cJSON_ArrayForEach(result, field(answer, "results")) {
      if (cJSON_GetNumberValue(field(result, "sequence")) != ack->Sequence) continue;
      int index = field(result, "index")->valueint;
      if (heard[index]) continue;
      heard[index] = true;
      answered++;
      count = field(result, "count")->valueint;
      rejected |= strcmp(text(result, "status"), "rejected") == 0;
      puts(text(result, "status"));
      cJSON_ArrayForEach(fault, field(result, "errors")) printf("  %s: %s\n", text(fault, "code"), text(fault, "message"));
      cJSON_ArrayForEach(fault, field(result, "warnings")) printf("  %s: %s\n", text(fault, "code"), text(fault, "message"));
    }
    cJSON_Delete(answer);
    natsMsg_Destroy(message);
  }
  natsConnection_Close(nats);
  return rejected;
}
