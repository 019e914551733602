<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Server: area notification (TS 24.379 6.3.2.4)">
  <send retrans="500"><![CDATA[
    MESSAGE [target] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <[sender]>;tag=[pid]
    To: <[target]>
    Call-ID: [call_id]
    CSeq: 1 MESSAGE
    User-Agent: [agent]
    Accept-Contact: *;+g.3gpp.[feature_tag];require;explicit
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.[mc]";require;explicit
    P-Asserted-Identity: <[sender]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.[mc]
    Content-Type: application/vnd.3gpp.[mc]-info+xml
    Content-Length: [len]

    <?xml version="1.0" encoding="UTF-8"?>
    <[mc]info xmlns="urn:3gpp:ns:[mc]Info:1.0">
      <[mc]-Params>
        <[mc]-request-uri type="Normal"><[mc]URI>[mc_id]</[mc]URI></[mc]-request-uri>
        <associated-group-id>[group]</associated-group-id>
        <anyExt><[indicator]>[inside]</[indicator]></anyExt>
      </[mc]-Params>
    </[mc]info>
  ]]></send>
  <recv response="404" optional="true" next="end"/>
  <recv response="200"/>
  <label id="end"/>
</scenario>
