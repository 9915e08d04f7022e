// An ordinary application of Fabric's Java client. Only its address tells that it dials rx-endorse proxy.
// For each key that you type, it writes, reads, writes private data, fails on purpose, and waits for the events.
// docs/proxy.md says how to run it.

import static java.nio.charset.StandardCharsets.UTF_8;

import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Scanner;
import org.hyperledger.fabric.client.EndorseException;
import org.hyperledger.fabric.client.Gateway;
import org.hyperledger.fabric.client.Hash;
import org.hyperledger.fabric.client.Network;
import org.hyperledger.fabric.client.identity.Identities;
import org.hyperledger.fabric.client.identity.Signers;
import org.hyperledger.fabric.client.identity.X509Identity;

public class App {
    public static void main(String[] args) throws Exception {
        var channel = Grpc.newChannelBuilder(setting("PROXY"), InsecureChannelCredentials.create())
                .maxInboundMessageSize(100 << 20) // A block can be larger than gRPC's usual limit.
                .build();
        var builder = Gateway.newInstance()
                .identity(new X509Identity(setting("MSP_ID"), Identities.readX509Certificate(readUser("signcerts"))))
                .signer(Signers.newPrivateKeySigner(Identities.readPrivateKey(readUser("keystore"))))
                .hash(Hash.SHA256)
                .connection(channel);
        try (var gateway = builder.connect()) {
            work(gateway.getNetwork(setting("CHANNEL")), setting("CHAINCODE"));
        } catch (Exception e) {
            // A failed stream of blocks leaves a thread that would keep the program running.
            e.printStackTrace();
            System.exit(1);
        }
        channel.shutdownNow();
    }

    static void work(Network network, String chaincode) throws Exception {
        var contract = network.getContract(chaincode);
        // With a start block, the proxy can take a stream to another peer.
        try (var events = network.newChaincodeEventsRequest(chaincode).startBlock(0).build().getEvents();
                var blocks = network.newBlockEventsRequest().startBlock(0).build().getEvents()) {
            for (var keys = new Scanner(System.in); keys.hasNext(); ) {
                var key = keys.next();
                var status = contract.newProposal("event").addArguments("typed", key).build().endorse().submitAsync().getStatus();
                System.out.println("submitted: " + status.getCode());
                var value = contract.evaluateTransaction("get", "event:" + status.getTransactionId());
                System.out.println("read: " + new String(value, UTF_8));

                contract.newProposal("putPrivate").addArguments("pair", key).putTransient("value", "secret").build().endorse().submit();
                System.out.println("private: " + new String(contract.evaluateTransaction("getPrivate", "pair", key), UTF_8));

                try {
                    contract.submitTransaction("fail", key);
                } catch (EndorseException e) {
                    var detail = e.getDetails().stream().filter(each -> each.getMessage().contains("response")).findFirst().orElseThrow();
                    System.out.println("refused: " + e.getStatus().getCode() + " " + detail.getMspId() + " " + detail.getMessage());
                }

                var event = events.next();
                while (!event.getTransactionId().equals(status.getTransactionId())) event = events.next();
                System.out.println("event: " + new String(event.getPayload(), UTF_8));
                var block = blocks.next();
                while (block.getHeader().getNumber() != status.getBlockNumber()) block = blocks.next();
                System.out.println("block: " + block.getHeader().getNumber());
            }
        }
    }

    static String readUser(String folder) throws Exception {
        try (var files = Files.list(Path.of(setting("USER_MSP"), folder))) {
            return Files.readString(files.findFirst().orElseThrow());
        }
    }

    static String setting(String name) {
        var value = System.getenv(name);
        if (value == null) throw new IllegalStateException("Set " + name + ": see docs/proxy.md.");
        return value;
    }
}
