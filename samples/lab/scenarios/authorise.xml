<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Client: service authorisation (TS 24.379 7.2.2)">
  <send retrans="500"><![CDATA[
    PUBLISH [target] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <[sender]>;tag=[pid]
    To: <[target]>
    Call-ID: [call_id]
    CSeq: 1 PUBLISH
    User-Agent: [agent]
    P-Preferred-Identity: <[sender]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.[mc]
    Event: poc-settings
    Expires: 4294967295
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.[mc]-info+xml

    <?xml version="1.0" encoding="UTF-8"?>
    <[mc]info xmlns="urn:3gpp:ns:[mc]Info:1.0">
      <[mc]-Params>
        <[mc]-access-token type="Normal"><[mc]String>[token]</[mc]String></[mc]-access-token>
        <[mc]-client-id type="Normal"><[mc]String>[client_id]</[mc]String></[mc]-client-id>
      </[mc]-Params>
    </[mc]info>
    --part
    Content-Type: application/poc-settings+xml

    <?xml version="1.0" encoding="UTF-8"?>
    <poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings">
      <entity id="[client_id]"><am-settings><answer-mode>automatic</answer-mode></am-settings></entity>
    </poc-settings>
    --part--
  ]]></send>
  <recv response="200"/>
</scenario>
